import { spawn } from 'node:child_process';

const OPENERS: Partial<Record<NodeJS.Platform, [string, ...string[]]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** A failure is let be, since the caller has printed the address too. */
export function openBrowser(url: URL): void {
  const [program, ...options] = process.env.BROWSER
    ? [process.env.BROWSER]
    : (OPENERS[process.platform] ?? ['xdg-open']);
  spawn(program, [...options, url.href], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}
