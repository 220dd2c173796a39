// Signing in again, in any tab, changes the CSRF token. The cookie always has the current one.

export function refreshToken(form) {
  const current = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  if (current && form.elements.csrfmiddlewaretoken) form.elements.csrfmiddlewaretoken.value = current;
}
