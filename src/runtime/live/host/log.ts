import winston from "winston";
import type { Log } from "../../../kernel/node.js";

/** One line an event, on standard error: time, level, node, message and `key=value` fields. */
export function createLog(node: string): Log {
  const { combine, printf, timestamp } = winston.format;
  const line = printf(({ timestamp: time, level, message, fields }) => {
    const pairs = Object.entries(fields ?? {}).map(([k, v]) => `${k}=${JSON.stringify(v)}`);
    return [time, level, node, message, ...pairs].join(" ");
  });
  const logger = winston.createLogger({
    format: combine(timestamp(), line),
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- winston types its transports as interfaces
    transports: [new winston.transports.Console({ stderrLevels: ["info", "warn"] })],
  });
  return {
    info: (message, fields) => void logger.log({ level: "info", message, fields }),
    warn: (message, fields) => void logger.log({ level: "warn", message, fields }),
  };
}
