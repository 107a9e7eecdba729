/** As much of a route's ctx as these functions use. */
export interface Context {
  request: Request;
  body: unknown;
  env: Record<string, string | undefined>;
  fail(status: number, message: string): never;
}
