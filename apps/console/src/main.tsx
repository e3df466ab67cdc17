import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { reads } from './api/reads.js';
import { reloadOnOtherToken } from './api/token.js';
import { App } from './shell/app.js';
import { applyTheme, storedTheme } from './shell/theme.js';
import './styles/index.css';

applyTheme(storedTheme());
reloadOnOtherToken();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={reads}>
      <App />
    </QueryClientProvider>
  </StrictMode>,
);
