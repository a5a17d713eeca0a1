# Debian packages gousb as golang-github-google-gousb-dev. Where that is installed it is used,
# through a workspace file, so that go.mod needs no replace and go install works.
GOUSB := $(wildcard /usr/share/gocode/src/github.com/google/gousb)

OUT ?= bin/egse

.PHONY: build usb tidy signatures

build:
	CGO_ENABLED=0 go build -o $(OUT) ./cmd/egse

usb: build/usb.work
	GOWORK=$(abspath $<) CGO_ENABLED=1 go build -tags usb -o $(OUT) ./cmd/egse

build/usb.work: go.mod
	mkdir -p build
	printf 'go %s\nuse ..\n' "$$(go list -m -f '{{.GoVersion}}')" > $@
ifdef GOUSB
	echo 'replace github.com/google/gousb => $(GOUSB)' >> $@
endif

# Use this in place of go mod tidy. MODULES names modules to add or update first.
# With Debian's copy in its place, go mod tidy drops gousb's checksums, so they are put back.
tidy:
	$(if $(GOUSB),go mod edit -replace github.com/google/gousb=$(GOUSB))
	sums=$$(grep '^github.com/google/gousb ' go.sum); \
	$(if $(MODULES),go get $(MODULES) &&) go mod tidy; status=$$?; \
	go mod edit -dropreplace github.com/google/gousb; \
	echo "$$sums" | LC_ALL=C sort -u -o go.sum - go.sum; exit $$status

# The symptoms that the diagnosis compares a failed run with. Run it after changing a spec or a fault.
signatures:
	go run ./cmd/egse faults run --seed 2 --signatures cmd/internal/nightly/diagnosis/signatures.json
