import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { returnFromProvider } from './api/provider-trip.js';
import { reads } from './api/reads.js';
import { leaveProvider } from './api/sign-out.js';
import { reloadOnOtherCredentials } from './api/token.js';
import { App } from './shell/app.js';
import { applyTheme, storedTheme } from './shell/theme.js';
import { Loading } from './ui/states.js';
import './styles/index.css';

applyTheme(storedTheme());
reloadOnOtherCredentials();

const root = createRoot(document.getElementById('root') as HTMLElement);
root.render(
  <main className="alone">
    <Loading />
  </main>,
);

// An `await` here would never end: the provider's code is loaded on demand, and imports from this module's bundle.
void Promise.all([returnFromProvider(), leaveProvider()]).then(([onReturn, onLeaving]) =>
  root.render(
    <StrictMode>
      <QueryClientProvider client={reads}>
        <App warning={onReturn ?? onLeaving} />
      </QueryClientProvider>
    </StrictMode>,
  ),
);
