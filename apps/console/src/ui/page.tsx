import type { ReactNode } from 'react';

interface Props {
  readonly title: string;
  /** Beside the title. */
  readonly actions?: ReactNode;
  /** In the place of the title and the actions. */
  readonly head?: ReactNode;
  readonly children: ReactNode;
}

export function Page({ title, actions, head, children }: Props): ReactNode {
  return (
    <div className="page">
      <title>{`${title} · Annalog`}</title>
      {head ?? (
        <header className="page-head">
          <h1>{title}</h1>
          {actions && <div className="actions">{actions}</div>}
        </header>
      )}
      {children}
    </div>
  );
}
