package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/safehttp"
)

const (
	sessionCookie = "satchel_session"
	sessionLength = 12 * time.Hour
)

var signInRates = []bot.Rate{{Limit: 10, Per: time.Minute}, {Limit: 60, Per: time.Hour}}

// gate admits those who know the admin key. A session is signed with the key,
// so every process honours it and a new key ends it.
type gate struct {
	key      string
	openChat bool
	state    bot.State
	// ownState counts while a shared state is down, which is when an admin is needed.
	ownState bot.State
}

func (g *gate) signIn(c echo.Context) error {
	ctx, attempts := c.Request().Context(), "sign-in/"+c.RealIP()
	wait, err := g.state.Take(ctx, attempts, signInRates...)
	if err != nil {
		wait, err = g.ownState.Take(ctx, attempts, signInRates...)
	}
	if err != nil {
		return err
	}
	if wait > 0 {
		seconds := int(wait.Seconds()) + 1
		c.Response().Header().Set("Retry-After", strconv.Itoa(seconds))
		return echo.NewHTTPError(http.StatusTooManyRequests, fmt.Sprintf("Too many attempts. Try again in %d seconds.", seconds))
	}
	form, err := decode[struct{ Key string }](c)
	if err != nil {
		return err
	}
	// Comparing digests takes the same time whatever the key's length.
	if !hmac.Equal([]byte(g.sign("key "+strings.TrimSpace(form.Key))), []byte(g.sign("key "+g.key))) {
		return echo.NewHTTPError(http.StatusUnauthorized, "That is not the admin key.")
	}
	expiry := strconv.FormatInt(time.Now().Add(sessionLength).Unix(), 10)
	setCookie(c, sessionCookie, expiry+"."+g.sign("session "+expiry), sessionLength)
	return c.NoContent(http.StatusNoContent)
}

func (g *gate) signOut(c echo.Context) error {
	setCookie(c, sessionCookie, "", -time.Second)
	return c.NoContent(http.StatusNoContent)
}

func (g *gate) sign(text string) string {
	mac := hmac.New(sha256.New, []byte(g.key))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

func (g *gate) signedIn(c echo.Context) bool {
	cookie, err := c.Cookie(sessionCookie)
	if err != nil {
		return false
	}
	expiry, signature, _ := strings.Cut(cookie.Value, ".")
	seconds, _ := strconv.ParseInt(expiry, 10, 64)
	return time.Now().Unix() < seconds && hmac.Equal([]byte(signature), []byte(g.sign("session "+expiry)))
}

// admins admits a visitor who has signed in. Anyone else who opens a page gets the form.
func (g *gate) admins(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		switch {
		case g.signedIn(c):
			return next(c)
		case wantsPage(c):
			return page(c, http.StatusUnauthorized, "sign-in.html")
		}
		return echo.NewHTTPError(http.StatusUnauthorized, "Sign in with the admin key.")
	}
}

// chatters also admits visitors on this machine to an open chat, but not those who come through a tunnel.
func (g *gate) chatters(next echo.HandlerFunc) echo.HandlerFunc {
	guarded := g.admins(next)
	return func(c echo.Context) error {
		if g.openChat && safehttp.IsLocal(c.Request()) {
			return next(c)
		}
		return guarded(c)
	}
}

func setCookie(c echo.Context, name, value string, life time.Duration) {
	c.SetCookie(&http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: c.Scheme() == "https",
	})
}
