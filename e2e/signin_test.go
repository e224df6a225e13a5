package e2e

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"
)

const (
	invalid     = "Invalid email or password."
	unverified  = "Verify your email before signing in."
	checkFields = "Check the highlighted fields."
)

func TestTheRightCredentialsStartASessionAndRedirectToNext(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann)
		v := s.visitor().stepwise()
		v.get("/sign-in").submit("email", ann, "password", goodPassword).redirectsTo("/dashboard")
		v.get("/dashboard").says(ann)

		form := s.visitor().stepwise().get("/sign-in?next=/dashboard/billing")
		equal(s, "the field's type", valueOf(form.input("next"), "type"), "hidden")
		form.submit("email", "not an address").says(checkFields).
			submit("email", ann, "password", "wrong").says(invalid).
			submit("password", goodPassword).redirectsTo("/dashboard/billing")
	})
}

func TestAWrongEmailAndAWrongPasswordGetTheSameAnswer(t *testing.T) {
	s := start(t)
	s.addUser(ann)
	s.addUser("unv@example.com", "--unverified")
	s.run("user", "add", "inv@example.com")
	s.visitor().signUp("att@example.com", goodPassword)

	unknown := s.visitor().signIn(bob, goodPassword).says(invalid)
	equal(t, "cookies", len(unknown.header["Set-Cookie"]), 0)
	for _, email := range []string{ann, "unv@example.com", "inv@example.com", "att@example.com"} {
		s.visitor().signIn(email, "the wrong password").isLike(unknown, email, bob)
	}
}

func TestAnUnverifiedAccountIsToldSoOnlyAfterItsPasswordMatched(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann, "--unverified")
		v := s.visitor()
		wrong := v.get("/sign-in?next=/dashboard/name").submit("email", ann, "password", "wrong").says(invalid).lacks("Resend")
		v.post("/verify-email/resend", "email", ann).isAt("/sign-in")
		equal(s, "mails before the password matched", s.sentMails(ann), 0)

		wrong.submit("password", goodPassword).says(unverified).press("Resend").says("Check your inbox")
		v.get(s.mail(ann, "Verify").link).submit().isAt("/dashboard/name")
		s.signedIn(ann)
	})
}

func TestNoFailureSetsASessionCookieOrAddsASessionRow(t *testing.T) {
	s := start(t)
	s.addUser(ann)
	s.addUser(bob, "--unverified")
	s.addUser("off@example.com")
	s.sql("UPDATE users SET disabled = TRUE WHERE email = 'off@example.com'")
	for _, failure := range []*page{
		s.visitor().signIn(ann, "wrong").says(invalid),
		s.visitor().signIn("nobody@example.com", goodPassword).says(invalid),
		s.visitor().signIn(bob, goodPassword).says(unverified),
		s.visitor().signIn("off@example.com", "wrong").says(invalid),
		s.visitor().signIn("off@example.com", goodPassword).says("disabled"),
		s.visitor().post("/sign-in", "email", ann, "password", goodPassword, "extra", "1").says(checkFields),
		s.visitor().with("Origin", "https://evil.example").signIn(ann, goodPassword).has(http.StatusForbidden),
	} {
		if cookies := strings.Join(failure.header["Set-Cookie"], " "); strings.Contains(cookies, "lintel_session") {
			t.Errorf("a failure set %s", cookies)
		}
	}
	equal(t, "sessions", s.count("sessions"), 0)
}

func TestTheWholeFormIsParsedBeforeTheCredentialCheck(t *testing.T) {
	s := start(t)
	s.addUser(ann)
	good := pairs("email", ann, "password", goodPassword).Encode()
	for body, messages := range map[string][]string{
		"":                                       {"Enter your email address.", "Enter your password."},
		"email=ann&password=x":                   {"Enter an email address like"},
		"email=ann%00%40example.com&password=x":  {"Enter an email address like"},
		"email=ann%40example.com&password=":      {"Enter your password."},
		"email=ann%40example.com&password=%ff":   {"cannot be read"},
		good + strings.Repeat("x", 256):          {"at most 256"},
		good + "&remember=1":                     {"“remember” is not part of this form"},
		good + "&email=bob%40example.com":        {"sent more than once"},
		good + "&next=%2Fa&next=%2Fb":            {"“next” was sent more than once"},
		good + "&%3Cscript%3Ealert(1)%3C/script": {"<script>alert(1)"},
	} {
		s.visitor().send(http.MethodPost, "/sign-in", body).has(http.StatusBadRequest).says(checkFields).says(messages...).lacks(goodPassword)
	}
	s.visitor().send(http.MethodPost, "/sign-in?"+good, "").says(checkFields)
	equal(t, "failures counted", s.count("throttles"), 0)

	s.visitor().signIn(ann, "x").says(invalid)
	s.visitor().signIn("  Ann@Example.COM ", goodPassword).isAt("/dashboard")
}

func TestAnUnsafeNextQuietlyLosesToTheDashboard(t *testing.T) {
	s := start(t)
	signedIn := s.newUser(ann).stepwise()
	for _, next := range []string{"//evil.example", "https://evil.example", "javascript:alert(1)", `/\evil.example`, "/\t/evil.example", "/\xff\x00", strings.Repeat("a", 20000)} {
		s.visitor().stepwise().post("/sign-in", "email", ann, "password", goodPassword, "next", next).redirectsTo("/dashboard")
		signedIn.get("/sign-in?next=" + url.QueryEscape(next)).redirectsTo("/dashboard")
	}
}

func TestTheDashboardNeedsASessionAndSignOutEndsIt(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		for route, next := range map[string]string{"/dashboard": "/dashboard", "/dashboard/a/b?c=d:e": "/dashboard/a/b?c=d%3Ae", "/dashboard/password": "/dashboard/password"} {
			s.visitor().stepwise().get(route).redirectsTo("/sign-in?next=" + url.QueryEscape(next))
		}
		v := s.newUser(ann)
		v.stepwise().get("/sign-in?next=/dashboard/name").redirectsTo("/dashboard/name")
		v.get("/").isAt("/dashboard")

		thief := v.thief()
		question := v.get("/sign-out")
		equal(s, "signed in after a GET", thief.isSignedIn(), true)
		question.submit().isAt("/sign-in")
		equal(s, "the old cookie works", thief.isSignedIn(), false)
		equal(s, "sessions", s.count("sessions"), 0)
	})
}

func TestNoInternalErrorReachesAPage(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		v := s.newUser(ann)
		s.sql("ALTER TABLE users RENAME TO hidden_users")
		for _, p := range []*page{s.visitor().signIn(ann, goodPassword), v.get("/dashboard"), v.get(s.app("app").authorizeURL())} {
			p.has(http.StatusInternalServerError).says("Something went wrong", "try again").lacks("users").lacks("database").lacks(invalid)
			s.logs("request_id=" + textOf(elements(p.root, "code")[0]))
		}
	})
}

func TestEachSignInGetsANewCookieUnderTheSameSID(t *testing.T) {
	s := start(t)
	s.addUser(bob)
	v, a := s.newUser(ann), s.app("app")
	before, thief := a.login(v), v.thief()

	v.signIn(ann, goodPassword)
	equal(t, "the old cookie works", thief.isSignedIn(), false)
	equal(t, "sid", a.claims(a.login(v))["sid"], a.claims(before)["sid"])
	equal(t, "the earlier grant works", s.works(before), true)

	v.signIn(bob, goodPassword).says(bob)
	equal(t, "the other account's grant works", s.works(before), false)
	equal(t, "sessions", s.count("sessions"), 1)
	s.age(31*24*time.Hour, "sessions", "expires_at")
	equal(t, "signed in after the session's end", v.isSignedIn(), false)
}

func TestCookiesFollowTheIssuerBehindAProxyThatEndsTLS(t *testing.T) {
	t.Parallel()
	for issuer, name := range map[string]string{"http://ADDRESS": "lintel_session", "https://id.example": "__Host-lintel_session"} {
		s := newSite(t, settings{"issuer": issuer}).start()
		s.addUser(ann)
		response := http.Response{Header: s.visitor().stepwise().signIn(ann, goodPassword).header}
		equal(t, "name", response.Cookies()[0].Name, name)
		for _, c := range response.Cookies() {
			if !c.HttpOnly || c.SameSite != http.SameSiteLaxMode || c.Secure != strings.HasPrefix(issuer, "https") || c.Path != "/" || c.Domain != "" {
				t.Errorf("under %s: %s", issuer, c.Raw)
			}
		}
		equal(t, "token endpoint", s.discover().Endpoint().TokenURL, s.issuer+"/oauth2/token")
	}
}

func TestFormsRefuseCrossOriginPosts(t *testing.T) {
	s := start(t)
	v := s.newUser(ann)
	for _, route := range []string{
		"/sign-in", "/sign-up", "/sign-out", "/verify-email", "/verify-email/resend", "/forgot-password", "/reset-password",
		"/dashboard/delete", "/dashboard/password", "/oauth2/consent", "/oauth2/logout/confirm",
	} {
		for _, header := range [][2]string{{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "https://evil.example"}, {"Origin", "null"}} {
			v.thief().with(header[0], header[1]).post(route).has(http.StatusForbidden).says("another site")
		}
	}
	s.visitor().with("Origin", s.issuer).signIn(ann, goodPassword).isAt("/dashboard")
}
