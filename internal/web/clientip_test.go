package web

import (
	"net/http"
	"net/netip"
	"testing"
)

func TestOnlyTrustedProxiesNameTheClient(t *testing.T) {
	trusted := []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	for _, c := range []struct {
		peer      string
		forwarded []string
		want      string
	}{
		{"192.0.2.1:1", []string{"198.51.100.1"}, "192.0.2.1"},
		{"127.0.0.1:1", nil, "127.0.0.1"},
		{"127.0.0.1:1", []string{"198.51.100.9, 192.0.2.1"}, "192.0.2.1"},
		{"127.0.0.1:1", []string{"198.51.100.9", "192.0.2.1, 127.0.0.2"}, "192.0.2.1"},
		{"127.0.0.1:1", []string{"192.0.2.1, unknown"}, "127.0.0.1"},
		{"127.0.0.1:1", []string{"192.0.2.1:4711"}, "192.0.2.1"},
		{"[::ffff:127.0.0.1]:1", []string{"[2001:db8::1]:4711"}, "2001:db8::1"},
	} {
		r := &http.Request{RemoteAddr: c.peer, Header: http.Header{"X-Forwarded-For": c.forwarded}}
		if got := ClientIP(r, trusted).String(); got != c.want {
			t.Errorf("%s forwarding %q: got %s, want %s", c.peer, c.forwarded, got, c.want)
		}
	}
}

func FuzzAClientCannotChooseItsAddress(f *testing.F) {
	f.Add("127.0.0.1, [::1]:80,")
	trusted := []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	f.Fuzz(func(t *testing.T, claimed string) {
		r := &http.Request{RemoteAddr: "127.0.0.1:1", Header: http.Header{"X-Forwarded-For": {claimed + ", 192.0.2.1"}}}
		if got := ClientIP(r, trusted).String(); got != "192.0.2.1" {
			t.Errorf("got %s", got)
		}
	})
}
