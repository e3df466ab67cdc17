import { Settings } from '#server';

/** The flags of the commands that open the stores themselves. */
export interface SettingOptions {
  readonly host?: string;
  readonly port?: string;
  readonly dataDir?: string;
  readonly allowUnauthenticated?: boolean;
  readonly config?: string;
  readonly define?: Record<string, string>;
}

export function settingsFrom({ host, port, dataDir, allowUnauthenticated, config, define }: SettingOptions): Settings {
  const flags = { ...define };
  const named = { host, port, 'data-dir': dataDir, 'allow-unauthenticated': allowUnauthenticated };
  for (const [key, value] of Object.entries(named)) if (value !== undefined) flags[`annalog.${key}`] = String(value);
  return new Settings({ flags, environment: process.env, file: config });
}
