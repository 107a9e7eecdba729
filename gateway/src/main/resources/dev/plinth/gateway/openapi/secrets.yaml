operations:
  GET /api/admin/secrets:
    responses:
      "200":
        description: Whether each previous secret can be removed. A secret is named by its fingerprint.
        content:
          application/json:
            schema:
              type: object
              required: [encryptionKey, jwtSecret]
              properties:
                encryptionKey:
                  type: object
                  required: [state, previousNeeded, inUse]
                  properties:
                    state: {type: string, enum: [none, steady, waiting, running, finished]}
                    current: {type: string}
                    previous: {type: string}
                    previousNeeded: {type: boolean}
                    inUse: {type: array, items: {type: string}, description: The keys that stored values may be under.}
                    rotation:
                      type: object
                      required: [startedAt, step, steps, subject, done, total, reencrypted, unreadable, firstUnreadable]
                      properties:
                        startedAt: {type: string, format: date-time}
                        finishedAt: {type: string, format: date-time}
                        step: {type: integer}
                        steps: {type: integer}
                        subject: {type: string, description: The table or the events of the present step.}
                        done: {type: integer, description: Rows or events of the present step.}
                        total: {type: integer}
                        reencrypted: {type: integer}
                        unreadable: {type: integer, description: Values that open under neither key.}
                        firstUnreadable: {type: array, items: {type: string}}
                jwtSecret:
                  type: object
                  required: [current, previousNeeded]
                  properties:
                    current: {type: string}
                    previous: {type: string}
                    previousNeeded: {type: boolean}
                    previousNeededUntil: {type: string, format: date-time}
