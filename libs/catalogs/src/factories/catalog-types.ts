import {
  type AnnalogError,
  type CatalogDescriptor,
  type CatalogFactory,
  type CatalogImplementation,
  catalogTypeOf,
  didYouMean,
  FLINK_ONLY_TYPES,
  IN_MEMORY_CATALOG_TYPE,
  invalid,
  LOG_CATALOG_TYPE,
  type Options,
  quoteName,
  quoteString,
  type StoredText,
  unsupported,
  withoutAnnalogOptions,
} from '#domain';
import { type AllowedTargets, targetGuard } from './allowed-targets.js';
import { byIdentifier, checkOptions } from './factories.js';
import { ForeignCode } from './foreign-code.js';
import { HostedCatalog, type HostingRules } from '../hosted/hosted-catalog.js';
import { HidingPolicy } from '../secrets/known-secrets.js';

export interface TypeSettings extends HostingRules {
  readonly factories: readonly CatalogFactory[];
  readonly configuration: Options;
  readonly allowedTargets: AllowedTargets;
}

/** Finds the factory for a descriptor's `type`, checks its options and creates its catalog. */
export class CatalogTypes {
  private readonly factories: ReadonlyMap<string, CatalogFactory>;

  constructor(private readonly settings: TypeSettings) {
    this.factories = byIdentifier('catalog', settings.factories, [IN_MEMORY_CATALOG_TYPE]);
  }

  hasFactory(descriptor: CatalogDescriptor<StoredText>): boolean {
    return this.factories.has(catalogTypeOf(descriptor) ?? '');
  }

  /** Refuses a type that nobody is known to open, since that is most likely a slip. */
  checkKnown(descriptor: CatalogDescriptor<StoredText>): void {
    const types = [...new Set([LOG_CATALOG_TYPE, IN_MEMORY_CATALOG_TYPE, ...this.factories.keys()])];
    const listed = types.map(quoteString).join(', ');
    const type = catalogTypeOf(descriptor);
    if (type === undefined) throw invalid(`A catalog needs the option 'type', which is one of ${listed}.`);
    if (types.includes(type) || FLINK_ONLY_TYPES.includes(type)) return;
    throw invalid(
      `There is no catalog type ${quoteString(type)}.${didYouMean(type, [...types, ...FLINK_ONLY_TYPES])} ` +
        `The types are ${listed}, and for Flink alone ${FLINK_ONLY_TYPES.map(quoteString).join(', ')}. ` +
        "For another, name the module that exports its factory under 'plugins'.",
    );
  }

  /** Lets the factory, if there is one, refuse a descriptor before it is stored. Nothing connects. */
  async tryOut(name: string, descriptor: CatalogDescriptor): Promise<void> {
    if (this.hasFactory(descriptor)) await this.create(name, descriptor);
  }

  async create(name: string, descriptor: CatalogDescriptor, hidden: readonly string[] = []): Promise<HostedCatalog> {
    const { type = '', ...options } = withoutAnnalogOptions(descriptor.options);
    const factory = this.factories.get(type);
    if (!factory) throw cannotOpen(name, descriptor);

    const { configuration, allowedTargets } = this.settings;
    const context = { name, options, configuration, checkTarget: targetGuard(name, allowedTargets) };
    const create = (): CatalogImplementation | Promise<CatalogImplementation> => {
      checkOptions(`A catalog of type ${quoteString(type)}`, factory, options, ['property-version']);
      return factory.createCatalog({ ...context, analyser: this.settings.analyser });
    };
    const rules = { ...this.settings, policy: new HidingPolicy(this.settings.policy, hidden) };
    const foreign = new ForeignCode(`The factory of catalog ${quoteName(name)}`, rules, options);
    return new HostedCatalog(name, await foreign.call('createCatalog', create, 'invalid'), rules, options);
  }
}

/** Why a catalog whose type has no factory has no contents here. */
export function cannotOpen(name: string, descriptor: CatalogDescriptor<StoredText>): AnnalogError {
  const type = catalogTypeOf(descriptor) ?? '';
  const subject = `Catalog ${quoteName(name)} is of type ${quoteString(type)}`;
  if (type === IN_MEMORY_CATALOG_TYPE) {
    return unsupported(`${subject}, so each session has contents of its own. Use a SQL session.`);
  }
  if (type === LOG_CATALOG_TYPE) {
    return unsupported(`${subject}, whose contents are in a server's log, and not where this descriptor is.`);
  }
  return unsupported(
    `${subject}, for which no factory is loaded. Annalog keeps its descriptor, but cannot run the Java code of ` +
      "Flink's connectors. Open it in Flink, or name a module that exports its factory under 'plugins'.",
  );
}
