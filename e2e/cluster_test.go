package e2e

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lintel/internal/testenv"
)

// startCluster starts three instances at once on one database. Requests to the
// site that it returns take turns on them.
func startCluster(t *testing.T, database string) *site {
	first := newSite(t, postgres(database))
	instances := []*site{first}
	for range 2 {
		next := newSite(t, postgres(database), settings{"issuer": first.issuer})
		next.terminal = first.terminal
		instances, first.backends = append(instances, next), append(first.backends, next.address)
	}
	for _, instance := range instances {
		instance.launch()
	}
	for _, instance := range instances {
		instance.awaitStart()
	}
	return first
}

func behindPgBouncer(t *testing.T, database string) string {
	program := testenv.Find(t, "this test needs PgBouncer: apt-get install pgbouncer", "pgbouncer", "/usr/sbin/pgbouncer")
	_, rest, _ := strings.Cut(database, "@")
	direct, _, _ := strings.Cut(rest, "/")
	address, dir := testenv.FreeAddress(t), testenv.UnprivilegedDir(t)
	t.Cleanup(func() { os.RemoveAll(dir) })
	_, directPort, _ := net.SplitHostPort(direct)
	_, port, _ := net.SplitHostPort(address)
	// Two server connections for all, wiped after every transaction.
	must(t, os.WriteFile(filepath.Join(dir, "pgbouncer.ini"), fmt.Appendf(nil, `[databases]
* = host=127.0.0.1 port=%s user=lintel
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 2
server_reset_query_always = 1
`, directPort, port), 0o644))
	runBeside(t, testenv.Unprivileged(program, filepath.Join(dir, "pgbouncer.ini")), address)
	return strings.Replace(database, direct, address, 1)
}

func TestEveryStepMayLandOnAnotherInstance(t *testing.T) {
	t.Parallel()
	for name, reach := range map[string]func(*testing.T, string) string{"direct": func(_ *testing.T, url string) string { return url }, "PgBouncer": behindPgBouncer} {
		t.Run(name, func(t *testing.T) {
			s := startCluster(t, reach(t, testenv.Database(t)))
			equal(t, "signing keys", s.count("signing_keys"), 2)
			v, a := s.visitor(), s.app("app")
			v.get(a.authorizeURL("prompt", "create consent", "scope", "openid offline_access")).submit("name", "Ann", "email", ann, "password", goodPassword)
			tokens := a.redeem(v.get(s.mail(ann, "Verify").link).submit().submit().code()).ok()
			equal(t, "mails", s.sentMails(ann), 1)

			equal(t, "lookups", fmt.Sprint(atOnce(60, func(int) bool { return s.works(tokens) })), "map[true:60]")
			equal(t, "successors", len(atOnce(9, func(int) string { return a.refresh(tokens).ok().text("refresh_token") })), 1)
			code := v.get(a.authorizeURL()).code()
			equal(t, "redemptions", fmt.Sprint(atOnce(30, func(int) int { return a.redeem(code).status })), "map[200:1 400:29]")
			equal(t, "guesses", fmt.Sprint(atOnce(15, func(int) int { return s.visitor().signIn(bob, "wrong").status })), "map[400:10 429:5]")

			s.run("keys", "rotate", "--now")
			for range s.backends {
				equal(t, "published keys", len(s.publishedKeys()), 2)
			}
			for range s.backends {
				a.claims(a.login(v))
			}
			a.revoke(tokens.text("access_token")).ok()
			for range s.backends {
				equal(t, "the revoked token works", s.works(tokens), false)
			}
		})
	}
}
