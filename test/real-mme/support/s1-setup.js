/** An S1 Setup Request: PLMN 00101, TAC 1, macro eNB 1. */
export const S1_SETUP_REQUEST = Buffer.from(
  "00110029000004003b00080000f11000000010003c40060180656e6231004000070000004000f1100089400140",
  "hex",
);
/** How an S1 Setup Response begins: a successful outcome of procedure 17. */
export const S1_SETUP_RESPONSE_START = "2011";
