import { Check, Copy } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { useIsOutdated } from '../api/live.js';

export function CopyButton({ label, text }: { readonly label: string; readonly text: () => string }): ReactNode {
  const [outcome, setOutcome] = useState<'Copied' | 'Not allowed to copy'>();
  const isOutdated = useIsOutdated();
  useEffect(() => {
    const timer = setTimeout(() => setOutcome(undefined), 2000);
    return () => clearTimeout(timer);
  }, [outcome]);
  const press = (): void =>
    void copy(text()).then(
      () => setOutcome('Copied'),
      () => setOutcome('Not allowed to copy'),
    );
  return (
    <button type="button" disabled={isOutdated} onClick={press}>
      {outcome === 'Copied' ? <Check size={14} /> : <Copy size={14} />}
      <span aria-live="polite">{outcome ?? label}</span>
    </button>
  );
}

async function copy(text: string): Promise<void> {
  if (isSecureContext) return navigator.clipboard.writeText(text);
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill, { once: true });
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- On plain HTTP there is no other way.
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  if (!isCopied) throw new Error('The browser refused to copy.');
}
