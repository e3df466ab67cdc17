import type { ReactNode } from 'react';
import logo from '../ui/logo.svg';

/** The frame of what stands before the console. */
export function Doorway({ title, children }: { readonly title: string; readonly children: ReactNode }): ReactNode {
  return (
    <main className="alone">
      <title>Sign in · Annalog</title>
      <div className="card sign-in">
        <img src={logo} alt="" width={36} height={36} />
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}
