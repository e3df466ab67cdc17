import { describe, expect, it } from 'vitest';
import { SecretPolicy } from './secret-policy.js';

const policy = new SecretPolicy(['Acme.PIN']);

describe('the secret policy', () => {
  it.each([
    'password',
    'properties.ssl.truststore.PASSWORD',
    'properties.sasl.jaas.config',
    's3.secret-key',
    'avro-confluent.basic-auth.user-info',
    'properties.basic.auth.user.info',
    'credential',
    'sink.acme.pin',
  ])('masks all of %s', (key) => expect(policy.conceal(key, 'hunter2')).toBe('******'));

  it.each([
    ['mongodb://app:hunter2@db:27017/shop', 'mongodb://app:******@db:27017/shop'],
    ['mongodb://app:hu@nt/er2@db/shop', 'mongodb://app:******@db/shop'],
    ['mongodb://app:hu#nt?er2@db/shop', 'mongodb://app:******@db/shop'],
    ['mongodb://app:2024/hunter2@db/shop', 'mongodb://app:******@db/shop'],
    ['mongodb://app:my hunter2@db', 'mongodb://app:******@db'],
    ['mongodb://app:@hunter2@db', 'mongodb://app:******@db'],
    ['mongodb://app:a@b?hunter2@db/?appName=me@corp', 'mongodb://app:******@db/?appName=me@corp'],
    ['redis://hunter2@cache:6379', 'redis://******@cache:6379'],
    ['jdbc:sqlserver://db;\n   password="a;hunter2";x=1', 'jdbc:sqlserver://db;\n   password=******;x=1'],
    ['jdbc:teradata://db/PASSWORD=a)hunter2,USER=u', 'jdbc:teradata://db/PASSWORD=******,USER=u'],
    ['jdbc:oracle:thin:app/p@hunter2@db:1521:x', 'jdbc:oracle:thin:app/******@db:1521:x'],
    [
      'https://h/?api_key=a&key_file_pwd=b&sig=c&design=d',
      'https://h/?api_key=******&key_file_pwd=******&sig=******&design=d',
    ],
    ['https://h/#access_token=hunter2', 'https://h/#access_token=******'],
    ['Endpoint=sb://h/;SharedAccessKey=hunter2', 'Endpoint=sb://h/;SharedAccessKey=******'],
    ['redis://:hunter2@cache:6379', 'redis://:******@cache:6379'],
    ['amqp://me@corp:hunter2@mq', 'amqp://me@corp:******@mq'],
    ['http://a:12345@x;http://b:hunter2@y', 'http://a:******@x;http://b:******@y'],
    [
      'jdbc:mysql://db/shop?user=app&password=hun;ter2&ssl=true',
      'jdbc:mysql://db/shop?user=app&password=******&ssl=true',
    ],
    ['jdbc:postgresql://db/shop?sslpassword=hunter2', 'jdbc:postgresql://db/shop?sslpassword=******'],
    ['jdbc:sqlserver://db:1433;user=a@b;PWD={hun;t}}er2};x=1', 'jdbc:sqlserver://db:1433;user=a@b;PWD=******;x=1'],
    ['jdbc:db2://db:50000/shop:password=hunter2;', 'jdbc:db2://db:50000/shop:password=******;'],
    ['jdbc:mysql://(host=db,password=hunter2)/shop', 'jdbc:mysql://(host=db,password=******)/shop'],
    ['jdbc:oracle:thin:app/hunter2@//db:1521/shop', 'jdbc:oracle:thin:app/******@//db:1521/shop'],
    ['https://api.invalid/v1?access_token=hunter2', 'https://api.invalid/v1?access_token=******'],
  ])('masks only the password of %s', (url, masked) => {
    expect(policy.conceal('url', url)).toBe(masked);
    expect(policy.conceal('url', masked)).toBe(masked);
  });

  it.each([
    'kafka',
    'see http://wiki:8080/ddl or ask me@corp',
    'jdbc:mysql://db:3306/shop?user=me@corp',
    'abfs://container@account.invalid:443/path',
    'http://[::1]:8080/a@b',
    'jdbc:oracle:thin:@//db:1521/shop',
    'SELECT * FROM t WHERE a=1;token=2',
  ])('leaves %s alone', (value) => expect(policy.conceal('url', value)).toBeUndefined());

  it.each(['://a:', '://', '?password={', ';a', 'jdbc:oracle:thin:a/', ';   ', 'redis://'])(
    'gets through megabytes of %s',
    (piece) => expect(policy.concealText(`x://u:hunter2@h/ ${piece.repeat(300_000)}`)).toMatch(/^x:\/\/u:\*{6}@h/),
  );
});
