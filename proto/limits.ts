/** The largest encoded envelope on any link. */
export const MAX_MESSAGE_BYTES = 2 ** 20;

/** A batch of this many events fits in one message, whatever its values: each takes at most 15 bytes. */
export const MAX_BATCH_EVENTS = 65_536;

/** What one connection may have waiting to go out. Anything more is shed, and counted. */
export const MAX_BACKLOG_BYTES = 16 * 2 ** 20;

export const MAX_SOURCE_LENGTH = 64;
