package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

// outcome names where a way in has led.
func (p *page) outcome() string {
	switch text := textOf(p.root); {
	case p.by.isSignedIn():
		return "in"
	case p.status == http.StatusTooManyRequests:
		return "throttled"
	case strings.Contains(text, unverified):
		return "unverified"
	case strings.Contains(text, "account is disabled"):
		return "disabled"
	case p.url.Path == secondStep:
		return "second step"
	default:
		return fmt.Sprint(p.status, " at ", p.url.Path)
	}
}

// Each way is taken up to its last request. Only then does the account come into
// its state, straight in the database, so that nothing but the gate can refuse.
func TestEveryWayInAgainstEveryAccountState(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		owner := s.newUser(ann)
		app, key := owner.addApp(), owner.addPasskey()
		s.sql("CREATE TABLE saved_factors AS SELECT * FROM factors")
		halfway := func() *page { return s.visitor().signIn(ann, goodPassword).isAt(secondStep) }

		states := []struct {
			name  string
			enter func()
		}{
			{"no factor", func() { s.sql("DELETE FROM factors") }},
			{"second factor", func() {}},
			{"unverified", func() { s.sql("UPDATE users SET verified = FALSE") }},
			{"disabled", func() { s.sql("UPDATE users SET disabled = TRUE") }},
			{"throttled", func() {
				s.sql("DELETE FROM throttles")
				for _, counter := range []string{"failures for address " + ann, "app codes for account " + s.userID(ann), "recovery codes for account " + s.userID(ann)} {
					s.exhaust(counter)
				}
			}},
		}
		const again, unknownKey = "200 at /sign-in", "400 at /sign-in/passkey"
		for _, way := range []struct {
			name    string
			prepare func() (last func() *page)
			want    [5]string
		}{
			{"password", func() func() *page {
				return func() *page { return s.visitor().signIn(ann, goodPassword) }
			}, [5]string{"in", "second step", "unverified", "disabled", "throttled"}},
			{"passkey alone", func() func() *page {
				return func() *page { return key.useOn(s.visitor().get("/sign-in")) }
			}, [5]string{unknownKey, "in", "unverified", "disabled", "in"}},
			{"password and app", func() func() *page {
				p := halfway()
				return func() *page { return p.submit("code", app.code()) }
			}, [5]string{again, "in", "unverified", "disabled", "throttled"}},
			{"password and recovery code", func() func() *page {
				p := halfway()
				return func() *page { return p.submit("code", app.recoveryCodes[0]) }
			}, [5]string{again, "in", "unverified", "disabled", "throttled"}},
			{"password and passkey", func() func() *page {
				p := halfway()
				return func() *page { return key.useOn(p) }
			}, [5]string{again, "in", "unverified", "disabled", "in"}},
			// A link proves the address, and is how a throttled owner gets back in.
			{"reset link", func() func() *page {
				s.visitor().post("/forgot-password", "email", ann)
				p := s.visitor().get(s.mail(ann, "Reset").link)
				return func() *page { return p.submit("password", goodPassword) }
			}, [5]string{"in", "second step", "second step", "disabled", "second step"}},
			{"verification link", func() func() *page {
				s.sql("UPDATE users SET verified = FALSE")
				s.visitor().signIn(ann, goodPassword).press("Resend")
				p := s.visitor().get(s.mail(ann, "Verify").link)
				return func() *page { return p.submit("password", goodPassword) }
			}, [5]string{"in", "second step", "second step", "disabled", "throttled"}},
		} {
			for i, state := range states {
				s.sql(`UPDATE users SET verified = TRUE, disabled = FALSE; DELETE FROM throttles; DELETE FROM sessions;
					DELETE FROM factors; INSERT INTO factors SELECT * FROM saved_factors`)
				last := way.prepare()
				state.enter()
				got := last().outcome()
				equal(s, way.name+", "+state.name, got, way.want[i])
				equal(s, way.name+", "+state.name+": a session row", s.count("sessions") == 1, got == "in")
			}
		}
	}, onLocalhost)
}
