export const ROLES = ['command', 'query', 'gateway', 'relay'] as const;

export type Role = (typeof ROLES)[number];
