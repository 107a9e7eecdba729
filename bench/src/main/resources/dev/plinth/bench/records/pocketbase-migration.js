// The tables and rows of Blog.java, for PocketBase 0.22. An id is 15 characters: the row's number plus 10^14.
migrate((db) => {
  const dao = new Dao(db)
  const rule = "owner = @request.auth.id"
  const authors = new Collection({
    name: "authors", type: "base", listRule: "", viewRule: "",
    schema: [{name: "name", type: "text"}, {name: "email", type: "text"}],
  })
  dao.saveCollection(authors)
  dao.saveCollection(new Collection({
    name: "posts", type: "base", listRule: rule, viewRule: rule, createRule: rule,
    schema: [
      {name: "title", type: "text"},
      {name: "body", type: "text"},
      {name: "views", type: "number"},
      {name: "published", type: "bool"},
      {name: "owner", type: "text"},
      {name: "author", type: "relation", options: {collectionId: authors.id, maxSelect: 1}},
    ],
    indexes: ["CREATE INDEX posts_views ON posts (views)", "CREATE INDEX posts_author ON posts (author)"],
  }))
  db.newQuery(`INSERT INTO authors (id, name, email) SELECT 100000000000000 + id, name, email FROM ({authors})`).execute()
  db.newQuery(`INSERT INTO posts (id, title, body, views, published, owner, author)
    SELECT 100000000000000 + id, title, body, views, published, owner, 100000000000000 + author FROM ({posts})`).execute()
  db.newQuery("ANALYZE").execute()
})
