// Each account has its own lock. Move the deposit above its
// lock, and the balance may race.
#include <pthread.h>
#include <stdlib.h>

struct account { pthread_mutex_t lock; long balance; struct account *next; };

void *pay_all(void *first) {
  for (struct account *a = first; a; a = a->next) {
    pthread_mutex_lock(&a->lock);
    a->balance += 10;
    pthread_mutex_unlock(&a->lock);
  }
  return NULL;
}

int main(void) {
  struct account *all = NULL;
  for (int i = 0; i < 100; i++) {
    struct account *new = calloc(1, sizeof *new);
    pthread_mutex_init(&new->lock, NULL);
    new->next = all;
    all = new;
  }
  pthread_t payer;
  pthread_create(&payer, NULL, pay_all, all);
  pay_all(all);
}
