package web

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// ClientIP returns the address that a request came from. It reads
// X-Forwarded-For from the right, and only as far as trusted proxies wrote it.
func ClientIP(r *http.Request, trusted []netip.Prefix) netip.Addr {
	client := parseHop(r.RemoteAddr)
	hops := strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")
	for _, hop := range slices.Backward(hops) {
		isProxy := slices.ContainsFunc(trusted, func(proxy netip.Prefix) bool { return proxy.Contains(client) })
		reported := parseHop(strings.TrimSpace(hop))
		if !isProxy || !reported.IsValid() {
			break
		}
		client = reported
	}
	return client
}

func parseHop(hop string) netip.Addr {
	ip, err := netip.ParseAddr(strings.Trim(hop, "[]"))
	if err != nil {
		withPort, _ := netip.ParseAddrPort(hop)
		ip = withPort.Addr()
	}
	return ip.Unmap().WithZone("")
}
