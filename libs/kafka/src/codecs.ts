import { decompress as decompressZstd } from 'fzstd';
import kafkajs from 'kafkajs';
import snappyCodec from 'kafkajs-snappy';
import { decompressFrame as decompressLz4 } from 'lz4-napi';

/** A broker compresses what it stores as the topic's `compression.type` says, and kafkajs can undo only gzip. */
export function addCodecs(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  CompressionCodecs[CompressionTypes.Snappy] = snappyCodec;
  CompressionCodecs[CompressionTypes.LZ4] = () => ({ decompress: decompressLz4 });
  CompressionCodecs[CompressionTypes.ZSTD] = () => ({
    decompress: (batch: Buffer) => Buffer.from(decompressZstd(batch)),
  });
}
