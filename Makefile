# Nested modules keep other people's code out of the library's go.mod.
NESTED_MODULES := $(patsubst ./%/go.mod,%,$(shell \
	find . -mindepth 2 -name go.mod -not -path '*/.*' -not -path '*/testdata/*' | sort))
BROWSER_MODULE := cmd/internal/serve/browsertest
WASM_PACKAGE := ./cmd/internal/page/wasm
CACHE_PACKAGES := ./linkedlist ./array ./twomap ./amortized ./concurrent ./expiring ./snapshot ./recorder ./dropin/...
OTHER_PLATFORMS := linux/arm64 linux/s390x js/wasm wasip1/wasm darwin/arm64 windows/amd64

LINT_VERSION := v2.15.0
LINT := $(CURDIR)/.bin/golangci-lint-$(LINT_VERSION)/golangci-lint
ACTIONLINT_VERSION := v1.7.12
ACTIONLINT := $(CURDIR)/.bin/actionlint-$(ACTIONLINT_VERSION)/actionlint

FUZZTIME ?= 20s
COUNT ?= 1
# The engine's tests that make race runs again, with 1 and with 16 processors.
RACES ?= Linearizable|AtOnce|Reader|SharedHit

CHECKS := test thorough nested lint race portable browser bench-check apidiff install-check

.PHONY: help $(CHECKS) linters workspace bench peers fuzz dist site

# Most of a check's time goes to the compiler, so all checks build with the same
# flags and share one another's work. None of the flags changes the generated code.
#
#   -vet=off       make lint runs go vet
#   -trimpath      a copy of the tree in another folder shares the build cache
#   -dwarf=false   no debug information
#   -toolexec      the compiler collects its garbage less often
#   CGO_ENABLED=0  as in the release archives; only the race detector needs cgo
$(CHECKS) linters: export GOFLAGS := $(GOFLAGS) -vet=off -trimpath -gcflags=all=-dwarf=false \
	'-toolexec=env GOGC=800 GOMEMLIMIT=2GiB'
$(CHECKS) linters: export CGO_ENABLED := 0

# On its own, a nested module sees the library as another module, and compiles it
# again. In a workspace it shares the library's packages in the build cache.
WORKSPACE := $(CURDIR)/.bin/go.work
IN_WORKSPACE := GOWORK="$(WORKSPACE)"

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s %s\n", $$1, $$2 }' Makefile

# The tests make much garbage on small heaps, so collecting less often saves time.
test thorough: export GOGC := 400
test: ## run the tests; set LRU_TRACES to check the public traces too
	go test $(if $(LRU_THOROUGH),-tags thorough -timeout 30m )./...

thorough: ## run the tests at full length and on more key types, as LRU_THOROUGH=1 make test does
	LRU_THOROUGH=1 go test -tags thorough -timeout 30m ./...

nested: workspace ## test the nested modules, except the one that needs a browser
	for module in $(filter-out $(BROWSER_MODULE),$(NESTED_MODULES)); do \
		$(IN_WORKSPACE) go -C $$module test ./... || exit; \
	done

lint: export GOGC := 400
lint: linters workspace ## run go vet and golangci-lint on every module, and actionlint on the workflows
	for module in . $(NESTED_MODULES); do go -C $$module mod tidy -diff || exit; done
	go vet -tags thorough ./...
	"$(LINT)" run ./...
	for module in $(NESTED_MODULES); do \
		(cd $$module && export $(IN_WORKSPACE) && go vet ./... && "$(LINT)" run ./...) || exit; \
	done
	GOOS=js GOARCH=wasm go vet $(WASM_PACKAGE)
	GOOS=js GOARCH=wasm "$(LINT)" run $(WASM_PACKAGE)
	"$(ACTIONLINT)" .github/workflows/*.yml

linters: $(LINT) $(ACTIONLINT) ## install the linters in .bin/

$(LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(ACTIONLINT):
	GOBIN=$(dir $@) go install github.com/rhysd/actionlint/cmd/actionlint@$(ACTIONLINT_VERSION)

workspace:
	@mkdir -p .bin
	@rm -f "$(WORKSPACE)"
	@$(IN_WORKSPACE) go work init $(abspath . $(NESTED_MODULES))

race: export CGO_ENABLED := 1
# By default the race detector makes each program wait a second before it exits.
race: export GORACE := atexit_sleep_ms=0
race: ## run the short tests of concurrent and unsafe code under the race detector and checkptr
	packages=$$(scripts/race-packages.sh) && go test -race -short -timeout 30m $$packages
	go test -race -short -timeout 30m -cpu 1,16 -run '$(RACES)' ./internal/engine

portable: ## test on 32 bits and without assembly, and build the caches for other platforms
	scripts/test32.sh
	go test -short -tags purego ./array ./linkedlist ./internal/tagarray
	for platform in $(OTHER_PLATFORMS); do \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} go build $(CACHE_PACKAGES) || exit; \
	done

browser: workspace ## test the teaching page, from lrulab serve and as a site; needs Chromium or Chrome
	$(IN_WORKSPACE) go -C $(BROWSER_MODULE) test -count 1 ./...

bench-check: ## run each benchmark in bench/ once, to see that it works
	output=$$(go test -run '^$$' -bench . -benchtime 1x ./bench/...) || { echo "$$output"; exit 1; }

bench: ## run the Go benchmarks; use COUNT=10 for benchstat
	go test -run '^$$' -bench . -benchtime 200ms -count $(COUNT) -timeout 0 ./bench/...

peers: ## benchmark against other caches; takes SECTIONS=all or TRACE=file, and ARGS=flags
ifdef TRACE
	@go -C cmd/peers build -o "$(CURDIR)/.bin/lrulab-peers" ./lrulab
	@.bin/lrulab-peers compare "$$TRACE" $(ARGS)
else
	@go -C cmd/peers build -o "$(CURDIR)/.bin/grid" ./grid
	@.bin/grid $(ARGS) $(SECTIONS)
endif

fuzz: ## run each fuzz target for FUZZTIME
	@scripts/fuzz.sh $(FUZZTIME)

apidiff: ## fail on incompatible API changes since the release, or since BASE=commit
	@scripts/apidiff.sh "$(BASE)"

install-check: ## install the last commit as a user would, and try the release archives
	@scripts/install-check.sh

dist: ## build the release archives and their checksums in dist/
	@scripts/dist.sh dist

site: ## write the teaching page to site/, for any static file server
	@rm -rf site
	@scripts/site.sh site
