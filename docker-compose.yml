# `docker compose up job` starts Neo4j, imports the synthetic example and finds its
# rings. Neo4j Browser is then at http://localhost:7474, or at the port in
# LOCAL_NEO4J_BROWSER_PORT. `docker compose run --rm job` does the same without retries.
name: densejob

x-densejob: &densejob
  build: .
  # Docker waits 0.1 s and then twice as long each time, so ten retries outlast the
  # 60 s lease of a run that crashed. It cannot tell one failure's code from another's.
  restart: on-failure:10
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    NEO4J_URI: bolt://neo4j:7687
    NEO4J_USERNAME: neo4j
    NEO4J_PASSWORD: ${LOCAL_NEO4J_PASSWORD:-densejob-demo}
    DENSEJOB_NODE_LABEL: Account
    DENSEJOB_NODE_KEY: iban
    DENSEJOB_RELATIONSHIP: PAID
    DENSEJOB_WEIGHT: amount

services:
  neo4j:
    image: neo4j:${LOCAL_NEO4J_VERSION:-5.26.30}
    ports:
      - 127.0.0.1:${LOCAL_NEO4J_PORT:-7687}:7687
      - 127.0.0.1:${LOCAL_NEO4J_BROWSER_PORT:-7474}:7474
    environment:
      NEO4J_AUTH: neo4j/${LOCAL_NEO4J_PASSWORD:-densejob-demo}
      NEO4J_server_memory_heap_max__size: ${LOCAL_NEO4J_HEAP:-1g}
      NEO4J_dbms_usage__report_enabled: "false"
      # Neo4j 5.26 does not know the two fleet settings, and would refuse them.
      NEO4J_server_config_strict__validation_enabled: "false"
      NEO4J_dbms_fleet__manager_enabled: "false"
      NEO4J_server_fleet__discovery_enabled: "false"
    volumes:
      - data:/data
    healthcheck:
      test: [CMD-SHELL, 'cypher-shell -u neo4j -p "$${NEO4J_AUTH#neo4j/}" "RETURN 1"']
      interval: 5s
      timeout: 20s
      retries: 40

  import:
    <<: *densejob
    command: [import, --input=/examples/payments.csv]
    volumes:
      - ./examples:/examples:ro
    depends_on:
      neo4j:
        condition: service_healthy

  job:
    <<: *densejob
    command: [run, --k=20, --top=3, --trim]
    depends_on:
      import:
        condition: service_completed_successfully

volumes:
  data:
