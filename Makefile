VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)'
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
GOLANGCI_LINT ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build demo quick test test-browser test-release test-cluster apidiff lint soak bench dist

# Builds ./densejob.
build:
	$(BUILD) -o densejob ./cmd/densejob

# Starts a local Neo4j and runs two nights on a synthetic example.
demo: build
	@scripts/demo.sh

# Runs the tests that need nothing but Go.
quick:
	go test -short $(ARGS) ./...

# Runs those and the tests against real servers, which it fetches first. The four packages
# with a server of their own mostly wait for it, so they run side by side on any machine.
test:
	scripts/prometheus.sh
	scripts/neo4j.sh fetch
	go test -p 4 -timeout 20m $(ARGS) ./...

# Checks that each release's Go API, command line and stored results still work.
test-release:
	go test -tags release -count 1 $(ARGS) ./internal/testkit/compat

# Checks the HTML report in headless Chromium or Chrome, which must be installed.
test-browser:
	go test -tags browser -count 1 ./cmd/densejob/internal/report $(ARGS)

# Checks only the Go API.
apidiff:
	go test -tags release -count 1 -run '^TestGoAPI$$' ./internal/testkit/compat

# Runs the manifests under a real Kubernetes control plane, on Linux. KUBERNETES_BIN names
# a folder with etcd, kube-apiserver and kube-controller-manager; without it they are downloaded.
test-cluster:
	scripts/kubernetes.sh
	scripts/prometheus.sh
	scripts/neo4j.sh fetch
	go test -tags cluster -count 1 -timeout 20m -v $(ARGS) ./deploy/cluster

lint:
	go vet -tags release,cluster,browser ./...
	$(GOLANGCI_LINT) run ./...
	scripts/unfused.sh

# Kills the job and cuts its connections 200 times, and checks what is left. Then
# compares 2,000 random events in a live database with a model.
soak:
	go test ./store -run '^TestKillsAndCuts' -count 1 -timeout 60m -v -faults 200 $(ARGS)
	go test ./store -run '^TestLifeInADatabase$$' -count 1 -timeout 60m -v -steps 2000 $(ARGS)
	go test ./cmd/densejob -run '^TestReviewAgreesWithAModel$$' -count 1 -timeout 60m -nights 500
	go test ./loader/internal/scan -run '^TestEveryKindOfSource' -count 1 -timeout 60m -schemas 60

# Measures the job against its baselines; ARGS=-h lists the choices.
bench:
	go run ./bench $(ARGS)

# Fills dist/ with an archive for each of PLATFORMS, and their checksums.
dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/}; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o dist/densejob_$(VERSION)_$${os}_$$arch/ ./cmd/densejob; \
	done
	scripts/archive.sh dist
