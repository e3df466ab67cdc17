import 'reflect-metadata';

export * from './api/objects.dto.js';
export * from './api/routes.js';
export * from './api/statistics.dto.js';
export * from './api/table.dto.js';
export * from './api/writes.js';
export { callerOf } from './http/access.js';
export { Readiness } from './http/health.js';
export type { RoleModule } from './http/http-server.js';
export { ApiDocument } from './http/openapi.js';
export { sendProblem } from './http/problem.filter.js';
export * from './logger.js';
export * from './ports.js';
export * from './serve.js';
export * from './settings/settings.js';
export { type DtoClass, isRecord, readDto } from './validation/dto.js';
export * from './validation/fields.js';
