"""Tree decompositions: finding, checking and rooting them, and their nice form. Private."""
