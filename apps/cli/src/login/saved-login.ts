import { hash } from 'node:crypto';
import { chmod, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { isDue, type ProviderSignIn, renewed } from '#client';
import { AnnalogError, hasCode, messageOf, unavailable } from '#domain';

/** A holder touches the lock as it works, so one that is untouched for this long was left by a process that died. */
const STALE_MS = 20_000;

/** For two minutes, which outlasts both a stale lock and a renewal that times out. */
const RETRIES = { retries: 1200, factor: 1, minTimeout: 100 };

/** The sign-in to one server. Its file is named after the server's whole URL, so no other server is sent its token. */
export class SavedLogin {
  private readonly file: string;

  constructor(private readonly server: string) {
    const folder = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'annalog', 'logins');
    this.file = join(folder, `${hash('sha256', server)}.json`);
  }

  /** Absent if the user has not signed in to this server. */
  async token(): Promise<string | undefined> {
    try {
      const saved = await this.read();
      return (saved && isDue(saved) ? await this.locked(() => this.renew()) : saved)?.token;
    } catch (error) {
      if (!hasCode(error, 'unauthorized')) throw error;
      throw new AnnalogError('unauthorized', `${error.message} Run "annalog login --url ${this.server}".`);
    }
  }

  save(signIn: ProviderSignIn): Promise<void> {
    return this.locked(() => this.write(signIn));
  }

  /** Gives what was saved. */
  remove(): Promise<ProviderSignIn | undefined> {
    return this.locked(async () => {
      const saved = await this.read().catch(() => undefined);
      await rm(this.file, { force: true });
      return saved;
    });
  }

  private async renew(): Promise<ProviderSignIn | undefined> {
    // Another process may have renewed it while this one waited, and a refresh token that is used twice ends the sign-in.
    const saved = await this.read();
    if (!saved || !isDue(saved)) return saved;
    const next = await renewed(saved);
    await this.write(next);
    return next;
  }

  private async read(): Promise<ProviderSignIn | undefined> {
    // The CLI works without a home folder that it may read, as in a container.
    const text = await readFile(this.file, 'utf8').catch(() => undefined);
    if (text === undefined) return undefined;
    try {
      return (JSON.parse(text) as { signIn: ProviderSignIn }).signIn;
    } catch {
      throw new AnnalogError('unauthorized', `The saved sign-in in ${this.file} is damaged.`);
    }
  }

  /** Readers take no lock, so the file is replaced whole. */
  private async write(signIn: ProviderSignIn): Promise<void> {
    const draft = `${this.file}.new`;
    await writeFile(draft, JSON.stringify({ server: this.server, signIn }), { mode: 0o600, flush: true });
    await rename(draft, this.file);
  }

  private async locked<T>(work: () => Promise<T>): Promise<T> {
    const { lock } = await import('proper-lockfile');
    await mkdir(dirname(this.file), { recursive: true, mode: 0o700 });
    await chmod(dirname(this.file), 0o700);
    // A process that slept through its lock's life still saves its new tokens, which exist nowhere else.
    const options = { realpath: false, stale: STALE_MS, retries: RETRIES, onCompromised: () => undefined };
    const release = await lock(this.file, options).catch((error: unknown) => {
      throw unavailable(`The saved sign-in in ${this.file} cannot be locked (${messageOf(error)}).`, error);
    });
    return work().finally(() => release().catch(() => undefined));
  }
}
