import { type CallOptions, type ConfirmOptions, type Key, patient } from "../http/request.js";
import { Resource } from "../http/resource.js";
import type { CollectionDefinition, CollectionInput, Warned } from "./definitions.js";

/** Tables in the collection spelling. A change that can lose data rejects with a ConfirmRequiredError. */
export class Collections extends Resource<CollectionDefinition & Warned, CollectionInput> {
  protected readonly root = "/api/collections";

  override create(collection: CollectionInput, options: CallOptions = {}) {
    return super.create(collection, patient(options));
  }

  override update(collection: Key, changes: Partial<CollectionInput>, options: ConfirmOptions = {}) {
    return super.update(collection, changes, patient(options));
  }

  override delete(collection: Key, options: ConfirmOptions = {}) {
    return super.delete(collection, patient(options));
  }
}
