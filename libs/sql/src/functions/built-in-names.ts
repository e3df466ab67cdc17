import { BUILT_INS } from './built-ins.js';

export function printsAsKeyword(name: string): boolean {
  return BUILT_INS.get(name)?.some(({ isOfCoreModule }) => !isOfCoreModule) ?? false;
}

export function isBuiltIn(name: string): boolean {
  return BUILT_INS.has(name);
}
