import { AddClocks } from './add-clocks.js';
import { AddDatasetPlaces } from './add-dataset-places.js';
import { AddLineageKeys } from './add-lineage-keys.js';
import { AddMaskings } from './add-maskings.js';
import { AddMentions } from './add-mentions.js';
import { AddPositions } from './add-positions.js';
import { AddSearchTexts } from './add-search-texts.js';
import { CreateReadModel } from './create-read-model.js';
import { IndexLiving } from './index-living.js';
import { IndexEndings } from './index-endings.js';
import { IndexViews } from './index-views.js';

export const MIGRATIONS = [
  CreateReadModel,
  AddPositions,
  AddMentions,
  AddSearchTexts,
  IndexViews,
  AddMaskings,
  AddClocks,
  AddLineageKeys,
  IndexLiving,
  IndexEndings,
  AddDatasetPlaces,
];
