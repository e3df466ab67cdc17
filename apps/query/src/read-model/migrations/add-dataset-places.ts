import { AddLineageKeys } from './add-lineage-keys.js';

/** The key of a dataset in `mentions` gains its server and its database, so the projection starts again. */
export class AddDatasetPlaces extends AddLineageKeys {
  override readonly name = 'AddDatasetPlaces1798790000000';
}
