import type { ComponentProps, ReactNode } from 'react';

interface Props extends Pick<ComponentProps<'input'>, 'placeholder' | 'onKeyDown'> {
  readonly label: string;
  readonly value: string;
  readonly onChange: (text: string) => void;
}

export function FilterBox({ label, placeholder = 'Filter by name', onChange, ...rest }: Props): ReactNode {
  return (
    <input
      {...rest}
      type="search"
      aria-label={label}
      placeholder={placeholder}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}
