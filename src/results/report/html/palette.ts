/** From Okabe and Ito's palette for colour-blind readers, in an order that keeps neighbours apart. */
export const palette = {
  blue: "#0072b2",
  vermilion: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  grey: "#666666",
} as const;
