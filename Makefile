# The library, then the modules that keep other people's code out of its go.mod.
BROWSER_MODULE := cmd/internal/serve/browsertest
MODULES := . cmd/peers $(BROWSER_MODULE)

LINT_VERSION := v2.15.0
LINT := $(CURDIR)/.bin/golangci-lint-$(LINT_VERSION)/golangci-lint
FUZZTIME ?= 20s
COUNT ?= 1
# The tests that race is to run again, with 1 and with 16 processors.
RACES ?= Linearizable|AtOnce|Reader|SharedHit

.PHONY: help test thorough lint race portable browser bench peers fuzz apidiff install-check dist

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' Makefile

test: ## run the tests; set LRU_TRACES to check the real traces too
	go test ./...

thorough: ## the same, with the random searches and stress runs at full length
	LRU_THOROUGH=1 go test -timeout 30m ./...

lint: $(LINT) ## run go vet and golangci-lint on every module
	for m in $(MODULES); do (cd $$m && go mod tidy -diff && go vet ./... && $(LINT) run ./...) || exit; done

$(LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

race: ## run the shorter tests under the race detector and checkptr
	go test -race -short -timeout 30m ./...
	go test -race -short -timeout 30m -cpu 1,16 -run '$(RACES)' ./internal/engine

# With -trimpath, as in dist, the two share what they have compiled.
portable: ## test as 32-bit and without assembly, and build for other machines
	scripts/test32.sh
	go test -short -tags purego ./array ./linkedlist ./internal/shelf
	for p in linux/arm64 linux/s390x js/wasm wasip1/wasm darwin/arm64 windows/amd64; do \
		GOOS=$${p%/*} GOARCH=$${p#*/} go build -trimpath ./... || exit; done

browser: ## test the page of lrulab serve; needs Chromium or Chrome
	go -C $(BROWSER_MODULE) test -count 1 ./...

bench: ## run the Go benchmarks; use COUNT=10 for benchstat
	go test -run '^$$' -bench . -benchtime 200ms -count $(COUNT) -timeout 0 ./bench/...

peers: ## race the peers: the grid, SECTIONS=all, or TRACE=file [ARGS=flags]
ifdef TRACE
	@go -C cmd/peers build -o "$(CURDIR)/.bin/lrulab-peers" ./lrulab
	@.bin/lrulab-peers compare "$$TRACE" $(ARGS)
else
	@go -C cmd/peers build -o "$(CURDIR)/.bin/grid" ./grid
	@.bin/grid $(ARGS) $(SECTIONS)
endif

fuzz: ## run each fuzz target for FUZZTIME
	@scripts/fuzz.sh $(FUZZTIME)

apidiff: ## fail on incompatible API changes since the release, or BASE=<commit>
	@scripts/apidiff.sh "$(BASE)"

install-check: ## install the last commit as an outsider would, and try the archives
	@scripts/install-check.sh

dist: ## build archives and checksums in dist/
	@scripts/dist.sh dist
