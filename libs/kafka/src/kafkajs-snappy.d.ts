declare module 'kafkajs-snappy' {
  export default function snappyCodec(): { decompress(batch: Buffer): Promise<Buffer> };
}
