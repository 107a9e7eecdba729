import { after, describe } from "node:test";
import { launch, Visitor } from "./browser";
import { designing } from "./designing";
import { firstSteps } from "./first-steps";
import { pages } from "./pages";
import { records } from "./records";

// One browser, on a server that has no admin yet. The first steps make one, and sign in for the rest.
const browser = await launch();
const visitor = await Visitor.of(browser);
after(() => browser.close());

void describe("the first steps", () => firstSteps(visitor));
void describe("records", () => records(visitor));
void describe("designing", () => designing(visitor));
void describe("the other pages", () => pages(visitor, browser));
