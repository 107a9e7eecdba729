import type * as api from "../api.js";
import { isPassing, PlinthError } from "../errors.js";
import { parseJson, stringifyJson } from "../json.js";

/** The signed-in account, with any columns that admins have added. */
export type Account = api.Account;

export type SignedIn = api.SignedIn;

/** Where a session outlasts the page: `localStorage`, `sessionStorage`, or anything like them. */
export interface SessionStore {
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
}

interface Session extends SignedIn {
  /** By this machine's clock, which need not agree with the server's. */
  renewAt: number;
}

const SHARE_OF_LIFETIME_USED = 0.75;

/** The token of a client and of those made from it. However many calls need a new one, there is one refresh. */
export class Credentials {
  readonly #key: string;
  readonly #store: SessionStore;
  readonly #exchange: (refreshToken: string) => Promise<SignedIn>;
  readonly #listeners = new Set<() => void>();
  #fixedToken: string | undefined;
  #parsed: { text: string | null; session?: Session | undefined } = { text: null };
  #refreshing: Promise<void> | undefined;

  constructor(
    url: string,
    { token, storage }: { token?: string | undefined; storage?: SessionStore | undefined },
    exchange: (refreshToken: string) => Promise<SignedIn>,
  ) {
    this.#key = `plinth.session.v1 ${url}`;
    this.#store = storage ?? memoryStore();
    this.#fixedToken = token;
    this.#exchange = exchange;
  }

  /** Read from the store each time, since another tab may have replaced it. */
  get session(): Session | undefined {
    const text = this.#fixedToken === undefined ? this.#store.getItem(this.#key) : null;
    if (text !== this.#parsed.text) {
      this.#parsed = { text, session: readSession(text) };
    }
    return this.#parsed.session;
  }

  get token(): string | undefined {
    return this.#fixedToken ?? this.session?.accessToken;
  }

  /** Stays the same through refreshes, and changes with the account. */
  get identity(): string | undefined {
    return this.#fixedToken ?? this.session?.user.id;
  }

  signIn(signedIn: SignedIn): void {
    const lifetime = signedIn.expTime - (claimsOf(signedIn.accessToken).iat ?? Date.now() / 1_000) * 1_000;
    this.#keep({ ...signedIn, renewAt: Date.now() + lifetime * SHARE_OF_LIFETIME_USED });
  }

  updateUser(user: Account): void {
    const session = this.session;
    if (session?.user.id === user.id) {
      this.#keep({ ...session, user });
    }
  }

  /** Forgets the session, and goes on with this token or with none. */
  reset(token?: string): void {
    this.#fixedToken = token;
    this.#store.removeItem(this.#key);
    this.#announce();
  }

  /** Also hears of changes that other tabs make. Gives the function that ends it. */
  watch(listener: () => void): () => void {
    const own = () => listener();
    const page = globalThis as Partial<EventTarget>;
    const onStorage = (event: Event) => {
      if ([this.#key, null].includes((event as StorageEvent).key)) {
        listener();
      }
    };
    this.#listeners.add(own);
    page.addEventListener?.("storage", onStorage);
    return () => {
      this.#listeners.delete(own);
      page.removeEventListener?.("storage", onStorage);
    };
  }

  /** Refreshes first if that is due. When the refresh merely cannot be made now, the old token may still do. */
  async usableToken(): Promise<string | undefined> {
    if (Date.now() >= (this.session?.renewAt ?? Infinity)) {
      await this.refresh().catch((error: unknown) => {
        if (!isPassing(error)) {
          throw error;
        }
      });
    }
    return this.token;
  }

  /** Another token of the same account, in place of one that the server refused; undefined if there is none. */
  async replace(refused: string): Promise<string | undefined> {
    if (this.session?.accessToken === refused) {
      await this.refresh();
    }
    const token = this.session?.accessToken;
    return token !== undefined && claimsOf(token).sub === claimsOf(refused).sub ? token : undefined;
  }

  refresh(): Promise<void> {
    return (this.#refreshing ??= this.#renew().finally(() => (this.#refreshing = undefined)));
  }

  /** A sign-in or sign-out that happens meanwhile stands. */
  async #renew(): Promise<void> {
    const used = this.session?.refreshToken;
    if (used === undefined) {
      throw new PlinthError({ code: "UNAUTHENTICATED", message: "There is no session to refresh. Sign in first." });
    }
    try {
      const renewed = await this.#exchange(used);
      if (this.session?.refreshToken === used) {
        this.signIn(renewed);
      }
    } catch (error) {
      if (error instanceof PlinthError && error.code === "INVALID_TOKEN" && this.session?.refreshToken === used) {
        this.reset();
      }
      throw error;
    }
  }

  #keep(session: Session): void {
    this.#store.setItem(this.#key, stringifyJson(session));
    this.#fixedToken = undefined;
    this.#announce();
  }

  #announce(): void {
    [...this.#listeners].forEach((listener) => listener());
  }
}

function memoryStore(): SessionStore {
  const items = new Map<string, string>();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  };
}

/** What is damaged counts as signed out. */
function readSession(text: string | null): Session | undefined {
  try {
    const session = parseJson(text ?? "null") as Partial<Session> | null;
    return session?.accessToken && session.refreshToken && session.user ? (session as Session) : undefined;
  } catch {
    return undefined;
  }
}

/** Unverified, and empty for a token that is no JWT. */
function claimsOf(token: string): { sub?: string; iat?: number } {
  try {
    return JSON.parse(atob((token.split(".")[1] ?? "").replaceAll("-", "+").replaceAll("_", "/"))) as object;
  } catch {
    return {};
  }
}
