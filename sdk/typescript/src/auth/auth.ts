import type * as api from "../api.js";
import { type CallOptions, path } from "../http/request.js";
import type { Transport } from "../http/transport.js";
import { ApiTokens, Sessions } from "./access.js";
import type { Account, SignedIn } from "./credentials.js";

export type SignInMethods = api.SignInMethods;

export type AccountChanges = api.AccountChanges;

/** Signing in and out. The session's tokens are refreshed as needed. */
export class Auth {
  readonly sessions: Sessions;
  readonly tokens: ApiTokens;
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
    this.sessions = new Sessions(transport);
    this.tokens = new ApiTokens(transport);
  }

  /** The same object until it changes. Null when signed out, and with a bare token; {@link me} asks the server. */
  get user(): Account | null {
    return this.#transport.credentials.session?.user ?? null;
  }

  get token(): string | undefined {
    return this.#transport.credentials.token;
  }

  /** Hears of each sign-in, refresh and sign-out, also in other tabs. Gives the function that ends it. */
  onChange(listener: (user: Account | null) => void): () => void {
    return this.#transport.credentials.watch(() => listener(this.user));
  }

  /** Goes on with an API token, or an access token that is refreshed elsewhere. */
  useToken(token: string): void {
    this.#transport.credentials.reset(token);
  }

  methods(options?: CallOptions): Promise<SignInMethods> {
    return this.#transport.send("GET", "/api/auth/methods", { ...options, anonymous: true });
  }

  /** The setup token is in the server's log, and is not needed on its own machine. */
  createFirstAdmin(email: string, password: string, options: CallOptions & { setupToken?: string | undefined } = {}) {
    const headers = { ...options.headers, ...(options.setupToken && { "x-setup-token": options.setupToken }) };
    return this.#signIn("/api/admins/init", { email, password }, { ...options, headers });
  }

  register(email: string, password: string, options?: CallOptions): Promise<SignedIn> {
    return this.#signIn("/api/auth/register", { email, password }, options);
  }

  login(email: string, password: string, options?: CallOptions): Promise<SignedIn> {
    return this.#signIn("/api/auth/login", { email, password }, options);
  }

  /** Send the person to `url`, and keep `flow` until they are back. */
  startOAuth(provider: string, redirectUrl: string, options?: CallOptions): Promise<api.OAuthStarted> {
    return this.#post(path`/api/auth/oauth2/${provider}/start`, { redirectUrl } satisfies api.OAuthStart, options);
  }

  finishOAuth(provider: string, answer: api.OAuthFinish, options?: CallOptions) {
    return this.#signIn(path`/api/auth/oauth2/${provider}/finish`, answer, options);
  }

  /** Gets new tokens now. */
  refresh(): Promise<void> {
    return this.#transport.credentials.refresh();
  }

  /** Signs out here at once, and then ends the session on the server. */
  async logout(options?: CallOptions): Promise<void> {
    const refreshToken = this.#transport.credentials.session?.refreshToken;
    this.#transport.credentials.reset();
    if (refreshToken !== undefined) {
      await this.#post("/api/auth/logout", { refreshToken } satisfies api.LogoutRequest, options);
    }
  }

  async me(options?: CallOptions): Promise<Account> {
    return this.#remember(await this.#transport.send("GET", "/api/me", options));
  }

  async updateMe(changes: AccountChanges, options?: CallOptions): Promise<Account> {
    return this.#remember(await this.#transport.send("PATCH", "/api/me", { ...options, body: changes }));
  }

  requestPasswordReset(email: string, options?: CallOptions): Promise<void> {
    return this.#post("/api/auth/request-password-reset", { email } satisfies api.PasswordResetRequest, options);
  }

  resetPassword(token: string, password: string, options?: CallOptions): Promise<void> {
    return this.#post("/api/auth/reset-password", { token, password } satisfies api.PasswordReset, options);
  }

  requestVerification(options?: CallOptions): Promise<void> {
    return this.#transport.send("POST", "/api/auth/request-verification", options);
  }

  verifyEmail(token: string, options?: CallOptions): Promise<void> {
    return this.#post("/api/auth/verify-email", { token } satisfies api.EmailVerification, options);
  }

  #remember(user: Account): Account {
    this.#transport.credentials.updateUser(user);
    return user;
  }

  async #signIn(
    route: string,
    body: api.Credentials | api.OAuthFinish,
    options: CallOptions | undefined,
  ): Promise<SignedIn> {
    const signedIn = await this.#post<SignedIn>(route, body, options);
    this.#transport.credentials.signIn(signedIn);
    return signedIn;
  }

  #post<Answer>(route: string, body: object, options: CallOptions | undefined): Promise<Answer> {
    return this.#transport.send("POST", route, { ...options, body, anonymous: true });
  }
}
