schemas:
  Account:
    type: object
    description: With any columns that admins have added.
    properties:
      id: {type: string, format: uuid}
      email: {type: string, format: email}
      isAdmin: {type: boolean}
  Session:
    type: object
    properties:
      id: {type: string}
      current: {type: boolean}
      address: {type: string}
      userAgent: {type: string}
      createdAt: {type: string, format: date-time}
      refreshedAt: {type: string, format: date-time}
      expiresAt: {type: string, format: date-time}
  ApiToken:
    type: object
    properties:
      id: {type: string}
      name: {type: string}
      createdAt: {type: string, format: date-time}
      expiresAt: {type: string, format: date-time}
      token: {type: string, description: Only in the answer to its creation.}

requestBodies:
  Credentials:
    required: true
    content:
      application/json:
        schema:
          type: object
          required: [email, password]
          properties:
            email: {type: string, format: email}
            password: {type: string, format: password}

responses:
  SignedIn:
    description: The tokens of the session.
    content:
      application/json:
        schema:
          type: object
          required: [accessToken, refreshToken, expTime, user]
          properties:
            accessToken: {type: string}
            refreshToken: {type: string}
            expTime: {type: integer, format: int64, description: "When the access token lapses, in epoch milliseconds."}
            user: {$ref: "#/components/schemas/Account"}
  OwnAccount:
    description: Your account.
    content: {application/json: {schema: {$ref: "#/components/schemas/Account"}}}

operations:
  GET /api/auth/methods:
    responses:
      "200":
        description: What a sign-in page should offer.
        content:
          application/json:
            schema:
              type: object
              properties:
                needsFirstAdmin: {type: boolean}
                registration: {type: boolean}
                mail: {type: boolean}
                providers: {type: array, items: {type: string}}
  POST /api/admins/init:
    parameters:
      - {name: x-setup-token, in: header, description: Printed at start., schema: {type: string}}
    requestBody: {$ref: "#/components/requestBodies/Credentials"}
    responses: {"201": {$ref: "#/components/responses/SignedIn"}}
  POST /api/auth/register:
    requestBody: {$ref: "#/components/requestBodies/Credentials"}
    responses: {"201": {$ref: "#/components/responses/SignedIn"}}
  POST /api/auth/login:
    requestBody: {$ref: "#/components/requestBodies/Credentials"}
    responses: {"200": {$ref: "#/components/responses/SignedIn"}}
  POST /api/auth/refresh-token:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [refreshToken]
            properties:
              refreshToken: {type: string}
    responses: {"200": {$ref: "#/components/responses/SignedIn"}}
  POST /api/auth/logout:
    requestBody:
      content:
        application/json:
          schema:
            type: object
            properties:
              refreshToken: {type: string}
    responses: {"204": {description: Done.}}
  POST /api/auth/oauth2/:provider/start:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [redirectUrl]
            properties:
              redirectUrl: {type: string}
    responses:
      "200":
        description: Send the person to `url`, and keep `flow` until they are back.
        content:
          application/json:
            schema:
              type: object
              properties: {url: {type: string}, flow: {type: string}}
  POST /api/auth/oauth2/:provider/finish:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [flow, code, state]
            properties:
              flow: {type: string}
              code: {type: string}
              state: {type: string}
    responses: {"200": {$ref: "#/components/responses/SignedIn"}}
  POST /api/auth/request-password-reset:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [email]
            properties:
              email: {type: string}
    responses: {"204": {description: Done.}}
  POST /api/auth/reset-password:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [token, password]
            properties:
              token: {type: string}
              password: {type: string}
    responses: {"204": {description: Done.}}
  POST /api/auth/request-verification:
    responses: {"204": {description: Done.}}
  POST /api/auth/verify-email:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [token]
            properties:
              token: {type: string}
    responses: {"204": {description: Done.}}
  GET /api/me:
    responses: {"200": {$ref: "#/components/responses/OwnAccount"}}
  PATCH /api/me:
    description: A new email or password needs `currentPassword`.
    requestBody:
      content:
        application/json:
          schema:
            type: object
            properties:
              email: {type: string}
              password: {type: string}
              currentPassword: {type: string}
    responses: {"200": {$ref: "#/components/responses/OwnAccount"}}
  GET /api/auth/sessions:
    responses:
      "200":
        description: Your sessions.
        content:
          application/json:
            schema:
              type: object
              properties: {items: {type: array, items: {$ref: "#/components/schemas/Session"}}}
  DELETE /api/auth/sessions:
    responses: {"204": {description: Done.}}
  DELETE /api/auth/sessions/:id:
    responses: {"204": {description: Done.}}
  GET /api/auth/tokens:
    responses:
      "200":
        description: Your API tokens.
        content:
          application/json:
            schema:
              type: object
              properties: {items: {type: array, items: {$ref: "#/components/schemas/ApiToken"}}}
  POST /api/auth/tokens:
    description: "`expiresIn` is a time span such as `30d`."
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [name]
            properties:
              name: {type: string}
              expiresIn: {type: string}
    responses:
      "201":
        description: The token, shown this once.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ApiToken"
  DELETE /api/auth/tokens/:id:
    responses: {"204": {description: Done.}}
  GET /api/admin/audit:
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/perPage"
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/sort"
    responses:
      "200":
        description: A page of entries.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Paging"
