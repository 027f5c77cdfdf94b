// Each worker has a job of its own, and the sums are read after
// the joins. Only the count of finished workers races.
#include <pthread.h>
#include <stdio.h>

struct job { int from; long sum; } jobs[4];
int finished;

void *work(void *given) {
  struct job *job = given;
  for (int n = 0; n < 1000; n++) job->sum += job->from + n;
  finished++;
  return NULL;
}

int main(void) {
  pthread_t workers[4];
  for (int i = 0; i < 4; i++) {
    jobs[i].from = 1000 * i;
    pthread_create(&workers[i], NULL, work, &jobs[i]);
  }
  for (int i = 0; i < 4; i++) pthread_join(workers[i], NULL);
  for (int i = 0; i < 4; i++) printf("%ld\n", jobs[i].sum);
}
