import { type AccessState, type NamedToken, type Rights, rightsOf } from '#domain';

export interface TokenHolder {
  readonly token: NamedToken;
  readonly rights: Rights;
}

/** Who holds each named token. A search of the state's persistent maps would add a tenth to the cost of a lookup. */
export class TokenHolders {
  private state?: AccessState;
  /** Only tokens that `state` has, so wrong ones cannot fill it. */
  private readonly byHash = new Map<string, TokenHolder>();

  find(state: AccessState, hash: string): TokenHolder | undefined {
    if (state !== this.state) {
      this.state = state;
      this.byHash.clear();
    }
    return this.byHash.get(hash) ?? this.search(state, hash);
  }

  private search(state: AccessState, hash: string): TokenHolder | undefined {
    const token = state.tokensByHash.get(hash);
    if (!token) return undefined;
    const holder = { token, rights: rightsOf(state, token.name) };
    this.byHash.set(hash, holder);
    return holder;
  }
}
