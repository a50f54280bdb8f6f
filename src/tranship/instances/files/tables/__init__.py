"""Problems as papers print them: costs, with the amounts in the margins."""
