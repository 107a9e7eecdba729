operations:
  GET /api/replica/status:
    responses:
      "200":
        description: A master gives only its mode, and a lag of 0.
        content:
          application/json:
            schema:
              type: object
              required: [mode, lagSeconds]
              properties:
                mode: {type: string, enum: [master, replica]}
                lagSeconds: {type: number, description: How long a write on the master takes to show here.}
                replicaId: {type: string}
                masterUrl: {type: string}
                publicUrl: {type: string}
                masterReachable: {type: boolean}
                problem: {type: string}
  GET /api/admin/known-replicas:
    parameters:
      - {name: with_public_url, in: query, description: Only those that have one., schema: {type: boolean}}
    responses:
      "200":
        description: The replicas that were heard from in the last minute.
        content:
          application/json:
            schema:
              type: object
              properties:
                items:
                  type: array
                  items:
                    type: object
                    required: [id, lagSeconds, lastSeen]
                    properties:
                      id: {type: string}
                      publicUrl: {type: string}
                      lagSeconds: {type: number}
                      lastSeen: {type: string, format: date-time}
