import { Figures } from "./figures.js";

const figures = new Figures();
figures.draw();

/** Replaces the page with each new state that the server sends, until it says that it is done. */
function follow(updatesPath: string): void {
  const updates = new EventSource(updatesPath);
  const notice = document.querySelector<HTMLElement>(".disconnected");
  const showNotice = (show: boolean): void => void notice?.toggleAttribute("hidden", !show);
  updates.addEventListener("page", ({ data }: MessageEvent<string>) => {
    const main = document.querySelector("main");
    if (main === null) return;
    const { scrollX, scrollY } = window;
    main.innerHTML = data;
    figures.draw();
    window.scrollTo(scrollX, scrollY);
    showNotice(false);
  });
  updates.addEventListener("end", () => updates.close());
  updates.addEventListener("error", () => showNotice(true));
}

const { updates } = document.body.dataset;
if (updates !== undefined) follow(updates);
