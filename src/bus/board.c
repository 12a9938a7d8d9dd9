#include "bus/board.h"

void board_free(struct board *board)
{
    if (board)
        board->operations->free(board);
}

double board_now_s(const struct board *board)
{
    return timeline_now_s(board->timeline);
}
