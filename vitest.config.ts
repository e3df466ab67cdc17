import { defineConfig } from 'vitest/config';

export default defineConfig({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  ssr: { resolve: { conditions: ['annalog-source'] } },
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      {
        extends: true,
        test: { name: 'default', include: ['{apps,libs,test}/**/*.spec.ts'], exclude: ['test/package/**'] },
      },
      // These install the package from the registry's dependencies, which takes minutes.
      { extends: true, test: { name: 'package', include: ['test/package/*.spec.ts'], testTimeout: 600_000 } },
    ],
  },
});
