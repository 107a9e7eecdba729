// One process for all, since starting one takes longer than most files' tests.
import "./admin.test.js";
import "./auth.test.js";
import "./calls.test.js";
import "./clusters.test.js";
import "./filter.test.js";
import "./frames.test.js";
import "./groups.test.js";
import "./jobs.test.js";
import "./numbers.test.js";
import "./realtime.test.js";
import "./records.test.js";
import "./search.test.js";
