package clientmeta

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net"
	"net/http"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"code.dny.dev/ssrf"

	"lintel/internal/clientkey"
	"lintel/internal/config"
)

const (
	// fetchTimeout leaves room for a document and its keys in the ten seconds that Claude waits.
	fetchTimeout = 4 * time.Second
	maxDocument  = 5 << 10
	maxKeySet    = 32 << 10

	usualLifetime   = 5 * time.Minute
	longestLifetime = 24 * time.Hour
)

// A FetchError means that nothing was learned of the client. It may tell of the
// network that Lintel is in, and so is for the log alone.
type FetchError struct {
	Cause error
	// Lasting is set if trying again would not help.
	Lasting bool
}

func (e *FetchError) Error() string { return e.Cause.Error() }

// A Fetcher gets documents and their keys, within bounds.
type Fetcher struct {
	web       *http.Client
	limits    *limits
	documents *cache[*Metadata]
	keySets   *cache[[]clientkey.Key]
}

// NewFetcher returns a Fetcher that has nothing cached.
func NewFetcher(cfg *config.Config) *Fetcher {
	// There is no proxy, since the guard would then judge the proxy's address.
	transport := &http.Transport{
		DialContext:     (&net.Dialer{Control: guard(cfg.Issuer.Loopback())}).DialContext,
		TLSClientConfig: &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: cfg.Outside.CA}, DisableKeepAlives: true, MaxResponseHeaderBytes: 32 << 10,
	}
	return &Fetcher{
		web: &http.Client{
			Transport: transport, Timeout: fetchTimeout,
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
		limits: newLimits(), documents: newCache[*Metadata](), keySets: newCache[[]clientkey.Key](),
	}
}

// guard refuses special-use addresses (RFC 6890). It sees the one that is about to be
// dialled, so no answer of a name server can get round it.
func guard(allowLoopback bool) func(network, address string, _ syscall.RawConn) error {
	options := []ssrf.Option{ssrf.WithAnyPort()}
	if allowLoopback {
		options = append(options, ssrf.WithAllowedV4Prefixes(netip.MustParsePrefix("127.0.0.0/8")), ssrf.WithAllowedV6Prefixes(netip.MustParsePrefix("::1/128")))
	}
	return ssrf.New(options...).Safe
}

// Document returns the metadata at a client ID that the config admits.
func (f *Fetcher) Document(ctx context.Context, asker Asker, id string) (*Metadata, error) {
	return f.documents.get(f.limits, asker, id, false, func() (*Metadata, time.Duration, error) {
		text, lifetime, err := f.fetch(ctx, id, maxDocument)
		if err != nil {
			return nil, 0, err
		}
		if !bytes.Contains(text, []byte(`"client_id"`)) { // Such as a notice of maintenance.
			return nil, 0, &FetchError{fmt.Errorf("fetching %.200s: the answer has no client_id", id), true}
		}
		metadata, err := readDocument(id, text)
		return metadata, lifetime, err
	})
}

// Keys returns a document's keys. With anew it looks past the cache, for one that may have been added.
func (f *Fetcher) Keys(ctx context.Context, asker Asker, metadata *Metadata, anew bool) ([]clientkey.Key, error) {
	if metadata.KeysURL == "" {
		return metadata.Keys, nil
	}
	return f.keySets.get(f.limits, asker, metadata.KeysURL, anew, func() ([]clientkey.Key, time.Duration, error) {
		text, lifetime, err := f.fetch(ctx, metadata.KeysURL, maxKeySet)
		if err != nil {
			return nil, 0, err
		}
		keys, err := readKeys("jwks_uri", text)
		return keys, lifetime, err
	})
}

// fetch returns JSON, and how long it may be kept.
func (f *Fetcher) fetch(ctx context.Context, address string, maxBytes int64) ([]byte, time.Duration, error) {
	fail := func(lasting bool, cause error) ([]byte, time.Duration, error) {
		return nil, 0, &FetchError{fmt.Errorf("fetching %.200s: %w", address, cause), lasting}
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return fail(true, err)
	}
	request.Header = http.Header{"Accept": {"application/json"}, "User-Agent": {"Lintel"}}
	response, err := f.web.Do(request)
	if err != nil {
		return fail(false, errors.Unwrap(err))
	}
	defer response.Body.Close()
	if status := response.StatusCode; status != http.StatusOK {
		return fail(status < http.StatusInternalServerError && status != http.StatusTooManyRequests, fmt.Errorf("the answer was %d", status))
	}
	if mediaType, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type")); !jsonType.MatchString(mediaType) {
		return fail(true, fmt.Errorf("the answer is %.50q, and not application/json", mediaType))
	}
	text, err := io.ReadAll(io.LimitReader(response.Body, maxBytes+1))
	switch {
	case err != nil:
		return fail(false, err)
	case int64(len(text)) > maxBytes:
		return fail(true, fmt.Errorf("the answer is larger than %d KB", maxBytes>>10))
	case !json.Valid(text):
		return fail(true, errors.New("the answer is not JSON"))
	}
	return text, lifetimeOf(response.Header), nil
}

var jsonType = regexp.MustCompile(`^application/(.+\+)?json$`)

// lifetimeOf follows Cache-Control and Age (RFC 9111 §4.2).
func lifetimeOf(header http.Header) time.Duration {
	seconds := func(text string) time.Duration {
		n, _ := strconv.ParseUint(strings.Trim(text, `"`), 10, 32) // What is not a number is 0, and one too large the largest.
		return time.Duration(n) * time.Second
	}
	lifetime := usualLifetime
	for directive := range strings.SplitSeq(strings.ToLower(strings.Join(header.Values("Cache-Control"), ",")), ",") {
		switch name, value, _ := strings.Cut(strings.TrimSpace(directive), "="); name {
		case "no-store", "no-cache":
			return 0
		case "max-age":
			lifetime = seconds(value) - seconds(header.Get("Age"))
		}
	}
	return max(0, min(lifetime, longestLifetime))
}
