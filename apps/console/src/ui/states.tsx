import { CircleAlert, Inbox, Lock, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasCode } from '#domain';
import type { Outcome } from '../api/reads.js';
import { Breakable } from './breakable.js';

interface EmptyProps {
  readonly title: string;
  readonly icon?: LucideIcon;
  readonly children?: ReactNode;
}

export function Empty({ title, icon: Icon = Inbox, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon size={22} />
      <p className="empty-title">
        <Breakable text={title} />
      </p>
      {children}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading" aria-busy>
      <span />
      <span />
      <span />
    </div>
  );
}

export function Failure({ error, retry }: { readonly error: Error; readonly retry?: () => unknown }): ReactNode {
  const isForbidden = hasCode(error, 'forbidden');
  if (hasCode(error, 'unsupported')) return <Empty title="Not available here">{error.message}</Empty>;
  return (
    <div role="alert">
      <Empty
        title={isForbidden ? 'You may not see this' : 'This could not be loaded'}
        icon={isForbidden ? Lock : CircleAlert}
      >
        <p>{error.message}</p>
        {retry && !isForbidden && (
          <button type="button" onClick={() => void retry()}>
            Try again
          </button>
        )}
      </Empty>
    </div>
  );
}

/** The answer of a read, or what to show in its place. A placeholder keeps its state, but cannot be seen or used. */
export function Loaded<T>({
  read,
  children,
}: {
  readonly read: Outcome<T>;
  readonly children: (data: T) => ReactNode;
}): ReactNode {
  if (read.error) return <Failure error={read.error} retry={read.refetch} />;
  if (read.data === undefined) return <Loading />;
  return (
    <div className="loaded">
      <div className="stack" inert={read.isPlaceholderData}>
        {children(read.data)}
      </div>
      {read.isPlaceholderData && <Loading />}
    </div>
  );
}

export function Note({
  tone = 'plain',
  children,
}: {
  readonly tone?: 'plain' | 'good' | 'warning' | 'danger';
  readonly children: ReactNode;
}): ReactNode {
  return (
    <div className={`note ${tone}`} role={tone === 'danger' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}
