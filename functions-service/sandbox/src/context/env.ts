// ctx.env. Runs share the object, so it is frozen, and a change makes a new one.
import { parseExactly } from "../numbers.ts";

export let env: object;

/** A secret that the server cannot decrypt is null. Reading it throws, since `undefined` could pass for a value. */
export function setSecrets(json: string): void {
  const secrets = Object.create(null) as object;
  for (const [name, value] of Object.entries(parseExactly(json) as Record<string, string | null>)) {
    const get = Object.freeze(() => {
      throw new Error(`The secret ${name} cannot be decrypted with this server's ENCRYPTION_KEY. Set it again`);
    });
    Object.defineProperty(secrets, name, value === null ? { get } : { value, enumerable: true });
  }
  env = Object.freeze(secrets);
}
