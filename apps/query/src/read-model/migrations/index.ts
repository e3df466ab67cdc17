import { CreateReadModel } from './create-read-model.js';

export const MIGRATIONS = [CreateReadModel];
