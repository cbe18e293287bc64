// Deals cells to the leaders, and brings their rows to rank 0.
//
// Rank 0 answers only between its own calls of the kernel. So that none waits for that, each leader keeps a stock of
// cells and asks for more ahead of need, and gathers its deliveries in one parcel while another is on its way.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ranks.h"
#include "support.h"

#define ANSWER_SECONDS 0.02 // about the longest call of the kernel
#define STOCK_SECONDS 0.1   // the work that a leader asks for at once
#define POLL_SECONDS 1e-4
#define PARCEL_SECONDS 5e-3
#define PARCEL_BYTES (1 << 18) // so much goes without delay
#define FULL_BYTES (1 << 22)   // with so much, a leader waits for rank 0
#define INBOX_PARCELS 256
#define INBOX_BYTES (1 << 26)

enum { TAG_ASK, TAG_CHUNK, TAG_PARCEL, TAG_OUTCOME };

// One without cells says that the job is over.
typedef struct {
  long first, count;
} Chunk;

typedef struct {
  char *bytes;
  size_t length, room;
  MPI_Request request;
} Parcel;

typedef struct {
  int rank;
  long count;
} Ask;

static int leaders;
static double polled_at;
static bool over;

// Every leader's stock. Rank 0 has one too, or the others would take the last cells from under it.
static struct {
  Chunk current, next;
  long least, wanted;
  bool asked;
  double asked_at;
} stock;

// Rank 0's. Asks and parcels are queues.
static struct {
  Spool spool;
  Ask *asks;
  long asks_in, asks_out, parcels_in, parcels_out;
  Parcel parcels[INBOX_PARCELS];
  size_t bytes;
} desk;

// The other leaders'.
static struct {
  Parcel filling, sent;
  double sent_at;
  Chunk chunk;
  MPI_Request asking, listening;
} post;

static bool completed(MPI_Request *request) {
  int done;
  MPI_Test(request, &done, MPI_STATUS_IGNORE);
  return done;
}

static bool poll_is_due(void) {
  double now = seconds_now();
  if (now - polled_at < POLL_SECONDS) return false;
  polled_at = now;
  return true;
}

static void restock(Chunk chunk) {
  *(stock.current.count > 0 ? &stock.next : &stock.current) = chunk;
  stock.asked = false;
}

static void ask_ahead(void) {
  if (stock.asked || stock.next.count > 0 || 2 * stock.current.count >= stock.wanted) return;
  if (own_rank > 0) await_all(1, &post.asking, MPI_STATUSES_IGNORE); // it was answered, so this is at once
  double now = seconds_now(), lasted = now - stock.asked_at;
  if (stock.asked_at > 0) {
    stock.wanted = (long)fmin(1e6, fmax(stock.least, stock.wanted * fmin(2, STOCK_SECONDS / lasted)));
  }
  stock.asked = true;
  stock.asked_at = now;
  if (own_rank == 0) desk.asks[desk.asks_in++ % leaders] = (Ask){0, stock.wanted};
  else MPI_Issend(&stock.wanted, 1, MPI_LONG, 0, TAG_ASK, MPI_COMM_WORLD, &post.asking);
}

static long deal_from_stock(Spool *spool) {
  (void)spool;
  if (stock.current.count == 0) return NONE_YET;
  long cell = stock.current.first++;
  if (--stock.current.count == 0) {
    stock.current = stock.next;
    stock.next.count = 0;
  }
  ask_ahead();
  return cell;
}

// Rank 0

static Chunk cut_chunk(long count) {
  Chunk chunk = {desk.spool.next, 0};
  while (chunk.count < count && spool_deal(&desk.spool) >= 0) chunk.count++;
  return chunk;
}

// Chunks shrink towards the end. They fill whole vectors, since an idle lane costs as much as a busy one.
static void answer_asks(void) {
  const Spool *spool = &desk.spool;
  for (; desk.asks_out < desk.asks_in; desk.asks_out++) {
    Ask ask = desk.asks[desk.asks_out % leaders];
    long left = spool->cells - spool->next;
    double share = fmin(left / 3.0, spool->window / 4.0) / leaders;
    long count = (long)fmin(left, cs_lanes * ceil(fmin(ask.count, share) / cs_lanes));
    if (count == 0 || spool->next + count > spool->head + spool->window) return;
    Chunk chunk = cut_chunk(count);
    if (ask.rank == 0) restock(chunk);
    else MPI_Send(&chunk, 2, MPI_LONG, ask.rank, TAG_CHUNK, MPI_COMM_WORLD);
  }
}

static bool has_come(int tag, MPI_Status *status) {
  int found;
  MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &found, status);
  return found;
}

static void unpack(const Parcel *parcel) {
  Delivery delivery;
  for (size_t at = 0; at < parcel->length; at += sizeof delivery + delivery.length) {
    memcpy(&delivery, parcel->bytes + at, sizeof delivery);
    spool_take(&desk.spool, &delivery, parcel->bytes + at + sizeof delivery);
  }
}

// Parcels are opened in the order in which they came, which keeps each cell's rows in order.
static void collect(void) {
  MPI_Status status;
  while (has_come(TAG_ASK, &status)) {
    Ask *ask = &desk.asks[desk.asks_in++ % leaders];
    ask->rank = status.MPI_SOURCE;
    MPI_Recv(&ask->count, 1, MPI_LONG, ask->rank, TAG_ASK, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  while (desk.parcels_in - desk.parcels_out < INBOX_PARCELS && desk.bytes < INBOX_BYTES && has_come(TAG_PARCEL, &status)) {
    int length;
    MPI_Get_count(&status, MPI_BYTE, &length);
    Parcel *parcel = &desk.parcels[desk.parcels_in++ % INBOX_PARCELS];
    *parcel = (Parcel){.bytes = ALLOCATE(char, length), .length = (size_t)length};
    desk.bytes += parcel->length;
    MPI_Irecv(parcel->bytes, length, MPI_BYTE, status.MPI_SOURCE, TAG_PARCEL, MPI_COMM_WORLD, &parcel->request);
  }
  for (; desk.parcels_out < desk.parcels_in; desk.parcels_out++) {
    Parcel *parcel = &desk.parcels[desk.parcels_out % INBOX_PARCELS];
    if (!completed(&parcel->request)) return;
    if (!over) unpack(parcel);
    desk.bytes -= parcel->length;
    free(parcel->bytes);
  }
}

static bool attend_desk(Spool *spool) {
  if (leaders > 1 && poll_is_due()) collect();
  answer_asks();
  return spool_attend(spool);
}

// Stops the leaders, and takes what they have sent until each has given its times.
static void close_desk(Outcome *outcome) {
  over = true;
  for (int i = 1; i < leaders; i++) MPI_Send(&(Chunk){0, 0}, 2, MPI_LONG, i * cs_members, TAG_CHUNK, MPI_COMM_WORLD);
  for (long left = leaders - 1, naps = 0; left > 0 || desk.parcels_out < desk.parcels_in;) {
    MPI_Status status;
    collect();
    if (!has_come(TAG_OUTCOME, &status)) {
      nap(naps++);
      continue;
    }
    Outcome other;
    MPI_Recv(&other, sizeof other, MPI_BYTE, status.MPI_SOURCE, TAG_OUTCOME, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    outcome->threads = (int)fmax(outcome->threads, other.threads);
    outcome->simulate_seconds = fmax(outcome->simulate_seconds, other.simulate_seconds);
    outcome->output_seconds = fmax(outcome->output_seconds, other.output_seconds);
    left--;
  }
  spool_close(&desk.spool);
  free(desk.asks);
}

// The other leaders

static void await_chunk(void) { MPI_Irecv(&post.chunk, 2, MPI_LONG, 0, TAG_CHUNK, MPI_COMM_WORLD, &post.listening); }

// A synchronous send ends only when rank 0 has room, so a slow reader slows every rank and nothing piles up.
static void send_parcel(void) {
  size_t length = post.filling.length;
  if (!completed(&post.sent.request) || length == 0) return;
  if (length < PARCEL_BYTES && seconds_now() - post.sent_at < PARCEL_SECONDS) return;
  Parcel emptied = post.sent;
  post.sent = post.filling;
  post.filling = emptied;
  post.filling.length = 0;
  post.sent_at = seconds_now();
  MPI_Issend(post.sent.bytes, (int)length, MPI_BYTE, 0, TAG_PARCEL, MPI_COMM_WORLD, &post.sent.request);
}

static void post_delivery(Spool *spool, const Delivery *delivery, char *frames) {
  (void)spool;
  Parcel *parcel = &post.filling;
  for (long naps = 0; parcel->length > FULL_BYTES && (send_parcel(), parcel->length > 0);) nap(naps++ / 8);
  size_t length = parcel->length + sizeof *delivery + delivery->length;
  if (length > parcel->room) parcel->bytes = reallocate(parcel->bytes, parcel->room = 2 * length, 1);
  memcpy(parcel->bytes + parcel->length, delivery, sizeof *delivery);
  memcpy(parcel->bytes + parcel->length + sizeof *delivery, frames, delivery->length);
  parcel->length = length;
}

static bool attend_post(Spool *spool) {
  (void)spool;
  if (over || !poll_is_due()) return !over;
  send_parcel();
  if (!completed(&post.listening)) return true;
  if ((over = post.chunk.count == 0)) return false;
  restock(post.chunk);
  await_chunk();
  return true;
}

static void close_post(const Outcome *outcome) {
  MPI_Request requests[] = {post.asking, post.sent.request};
  await_all(2, requests, MPI_STATUSES_IGNORE);
  MPI_Isend(outcome, sizeof *outcome, MPI_BYTE, 0, TAG_OUTCOME, MPI_COMM_WORLD, requests);
  await_all(1, requests, MPI_STATUSES_IGNORE);
  free(post.filling.bytes);
  free(post.sent.bytes);
}

Outcome lead_team(const Job *job, const int *threads, Sink sink) {
  leaders = rank_count / cs_members;
  stock.least = stock.wanted = (long)threads[own_rank] * cs_lanes;
  // Every leader works out the first deal for itself, so all start at once.
  long dealt = 0;
  int all_threads = 0;
  for (int i = 0; i < leaders; i++) {
    int rank = i * cs_members;
    long count = (long)fmin((double)threads[rank] * cs_lanes, ceil((double)(job->cells - dealt) / (leaders - i)));
    if (rank == own_rank) restock((Chunk){dealt, count});
    dealt += count;
    all_threads += threads[rank];
  }

  Dealer dealer = {post_delivery, attend_post, deal_from_stock, &desk.spool, advance_team, ANSWER_SECONDS};
  Outcome local = {0}, *outcome = own_rank == 0 ? &desk.spool.outcome : &local;
  if (own_rank == 0) {
    dealer.take = spool_take;
    dealer.attend = attend_desk;
    desk.spool = spool_open(job, all_threads, (long)all_threads * cs_lanes, sink);
    desk.asks = ALLOCATE(Ask, leaders);
    cut_chunk(dealt);
  } else {
    post.asking = post.sent.request = post.filling.request = MPI_REQUEST_NULL;
    await_chunk();
  }
  run_threads(job, &dealer, threads[own_rank], outcome);
  dismiss_team();
  if (own_rank == 0) close_desk(outcome);
  else close_post(outcome);
  return *outcome;
}
