export const LOOPBACK = "127.0.0.1";
export const HTTP_PORT = 9464;
