const MIB = 1024 * 1024;

/** Whatever exceeds one of these is refused as `too_large`. */
export const LIMITS = {
  requestBytes: 16 * MIB,
  commitBytes: 8 * MIB,
  columns: 10_000,
  typeDepth: 100,
  expressionDepth: 200,
  nameLength: 256,
  messageLength: 4096,
} as const;

export const MAX_PAGE_SIZE = 1000;
