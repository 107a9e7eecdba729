// The hook and the route of the functions' benchmark, for PocketBase 0.22.
onRecordBeforeCreateRequest((event) => {
  const title = event.record.getString("title")
  if (title.length > 100) throw new BadRequestError("The title is too long.")
  event.record.set("slug", title.toLowerCase().replaceAll(" ", "-"))
}, "hooked")

routerAdd("GET", "/api/hello", (context) => context.json(200, {hello: context.queryParam("name")}))
