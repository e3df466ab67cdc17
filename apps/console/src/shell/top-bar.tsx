import { LogOut, PanelLeft } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Self } from '#domain';
import { signOut } from '../api/sign-out.js';
import { Link } from '../place/link.js';
import { usePlace } from '../place/navigation.js';
import { type Place, placeOf, placeOfPage, pointIn, subjectAt } from '../place/place.js';
import { SearchBox } from '../search/search-box.js';
import { useLastTarget } from '../sql/last-target.js';
import logo from '../ui/logo.svg';
import { ThemeSwitch } from './theme-switch.js';

const SECTIONS = [
  ['Browse', undefined],
  ['Map', 'map'],
  ['Jobs', 'jobs'],
  ['Activity', 'activity'],
  ['Dropped', 'dropped'],
  ['SQL', 'sql'],
] as const;

interface Props {
  readonly self: Self;
  readonly isTreeOpen: boolean;
  readonly onToggleTree: () => void;
}

export function TopBar({ self, isTreeOpen, onToggleTree }: Props): ReactNode {
  const place = usePlace();
  const [target] = useLastTarget();

  const [browsed, setBrowsed] = useState<Place>({});
  if (!place.page && browsed !== place) setBrowsed(place);

  function sectionAt(page: Place['page']): Place {
    const subject = page ? undefined : subjectAt(browsed);
    if (page !== 'sql') return subject ? placeOf(subject, place) : placeOfPage(page, place);
    const { catalog, database, at, revision } = place;
    const movesTarget = target && (target.catalog !== catalog || target.database !== database);
    if (movesTarget) return { page, ...target, at, revision: pointIn(place, target.catalog).revision };
    return { page, catalog, database, at, revision: catalog === undefined ? undefined : revision };
  }

  return (
    <header className="top-bar">
      <button
        type="button"
        className="icon quiet tree-toggle"
        aria-label="Catalogs"
        aria-expanded={isTreeOpen}
        onClick={onToggleTree}
      >
        <PanelLeft size={16} />
      </button>
      <Link className="brand" to={{ at: place.at }} aria-label="Annalog">
        <img src={logo} alt="" width={22} height={22} />
        <span>Annalog</span>
      </Link>
      <nav aria-label="Sections">
        {SECTIONS.map(([label, page]) => (
          <Link key={label} to={sectionAt(page)} aria-current={page === place.page && 'page'}>
            {label}
          </Link>
        ))}
      </nav>
      <SearchBox />
      <div className="account">
        {self.authenticated && <span className="principal">{self.principal}</span>}
        <ThemeSwitch />
        {self.authenticated && (
          <button type="button" className="icon quiet" aria-label="Sign out" title="Sign out" onClick={signOut}>
            <LogOut size={16} />
          </button>
        )}
      </div>
    </header>
  );
}
