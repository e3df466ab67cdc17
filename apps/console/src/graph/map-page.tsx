import type { ReactNode } from 'react';
import { Page } from '../ui/page.js';
import LineageView from './lineage-view.js';

export default function MapPage(): ReactNode {
  return (
    <Page title="Map">
      <LineageView />
    </Page>
  );
}
