# The library, then the modules that keep other people's code out of its go.mod.
BROWSER_MODULE := cmd/internal/serve/browsertest
MODULES := . cmd/peers $(BROWSER_MODULE)
WASM := ./cmd/internal/page/wasm
CACHES := ./linkedlist ./array ./twomap ./amortized ./concurrent ./expiring ./snapshot ./recorder ./dropin/...

LINT_VERSION := v2.15.0
LINT := $(CURDIR)/.bin/golangci-lint-$(LINT_VERSION)/golangci-lint
ACTIONLINT_VERSION := v1.7.12
ACTIONLINT := $(CURDIR)/.bin/actionlint-$(ACTIONLINT_VERSION)/actionlint
FUZZTIME ?= 20s
COUNT ?= 1
# The tests that race is to run again, with 1 and with 16 processors.
RACES ?= Linearizable|AtOnce|Reader|SharedHit

CHECKS := test thorough lint race portable browser bench-check apidiff install-check

.PHONY: help $(CHECKS) bench peers fuzz dist site

# Most of a check is compiling. These flags leave the code as it is, and save a third
# of that: no debug information, fewer collections in the compiler, and no paths, so
# that a copy of the tree shares what has been compiled. go vet is left to lint.
$(CHECKS): export GOFLAGS += -vet=off -trimpath -gcflags=all=-dwarf=false '-toolexec=env GOGC=300'

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' Makefile

test: ## run the tests; set LRU_TRACES to check the real traces too
	go test ./...

thorough: ## the same, with the random searches and stress runs at full length
	LRU_THOROUGH=1 go test -tags thorough -timeout 30m ./...

lint: $(LINT) $(ACTIONLINT) ## run go vet and golangci-lint on every module, and actionlint
	for m in $(MODULES); do (cd $$m && go mod tidy -diff && go vet -tags thorough ./... && $(LINT) run ./...) || exit; done
	export GOOS=js GOARCH=wasm && go vet $(WASM) && $(LINT) run $(WASM)
	$(ACTIONLINT) .github/workflows/*.yml

$(LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(ACTIONLINT):
	GOBIN=$(dir $@) go install github.com/rhysd/actionlint/cmd/actionlint@$(ACTIONLINT_VERSION)

# Tests start lrulab hundreds of times, and by default each would wait a second to exit.
race: export GORACE = atexit_sleep_ms=0
race: ## run the shorter tests under the race detector and checkptr
	go test -race -short -timeout 30m ./...
	go test -race -short -timeout 30m -cpu 1,16 -run '$(RACES)' ./internal/engine

# install-check builds lrulab for other machines.
portable: ## test as 32-bit and without assembly, and build the caches for other machines
	scripts/test32.sh
	go test -short -tags purego ./array ./linkedlist ./internal/tagarray
	for p in linux/arm64 linux/s390x js/wasm wasip1/wasm darwin/arm64 windows/amd64; do \
		GOOS=$${p%/*} GOARCH=$${p#*/} go build $(CACHES) || exit; done

browser: ## test the page, in lrulab serve and in the site; needs Chromium or Chrome
	go -C $(BROWSER_MODULE) test -count 1 ./...

bench-check: ## test the races against the peers, and run each Go benchmark once
	go -C cmd/peers test ./...
	go test -run '^$$' -bench . -benchtime 1x ./bench/... >/dev/null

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

site: ## write the page of lrulab serve to site/, for any file server
	@rm -rf site
	@scripts/site.sh site
