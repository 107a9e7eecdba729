// The tables of the functions' benchmark, for PocketBase 0.22.
migrate((db) => {
  for (const name of ["plain", "hooked"]) {
    new Dao(db).saveCollection(new Collection({
      name, type: "base", viewRule: "", createRule: "@request.auth.id != ''",
      schema: [{name: "title", type: "text"}, {name: "slug", type: "text"}, {name: "views", type: "number"}],
    }))
  }
})
