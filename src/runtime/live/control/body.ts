import type { IncomingMessage } from "node:http";
import { Refusal } from "./protocol.js";

export async function readJson(message: IncomingMessage, bytesMax: number): Promise<unknown> {
  const text = await new Promise<string>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    message.on("data", (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes <= bytesMax) chunks.push(chunk);
      else reject(new Refusal(413, `the body is over ${bytesMax} bytes`));
    });
    message.on("end", () => resolve(Buffer.concat(chunks).toString())).on("error", reject);
  });
  try {
    return JSON.parse(text);
  } catch {
    throw new Refusal(400, "the body is not JSON");
  }
}
