import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import react from '@vitejs/plugin-react';
import { defaultClientConditions, defineConfig, type Plugin } from 'vite';

/** The gateway sends these copies to the browsers that take them. */
const gzipped: Plugin = {
  name: 'gzipped',
  writeBundle({ dir = '' }, bundle) {
    for (const name of Object.keys(bundle).filter((file) => file.startsWith('assets/')))
      writeFileSync(join(dir, `${name}.gz`), gzipSync(readFileSync(join(dir, name))));
  },
};

export default defineConfig({
  // Relative, so that it also works behind a proxy that adds a prefix.
  base: './',
  plugins: [react(), gzipped],
  resolve: { conditions: ['annalog-source', ...defaultClientConditions] },
  build: {
    outDir: '../../dist/console',
    emptyOutDir: true,
    // The content security policy allows no data: URL.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // The SQL page holds CodeMirror and the parser, and is loaded only when it is opened.
    chunkSizeWarningLimit: 600,
    license: { fileName: 'LICENSES.md' },
    rolldownOptions: {
      // The console uses a few of the libraries' functions, and should not carry the rest.
      treeshake: { moduleSideEffects: (id) => !/\/libs\/(domain|sql|client)\//.test(id) },
      // React Flow brings a directive for React's compiler, which has run by then.
      checks: { moduleLevelDirective: false },
    },
  },
  server: { proxy: { '^/(v1/|sign-in.json)': { target: 'http://127.0.0.1:8470' } } },
});
