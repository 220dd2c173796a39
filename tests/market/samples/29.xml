<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<bids_offers username="PGEN01@PGEN" valid="true">
  <processing_statistics invalid="1" received="1" time_ms="31" time_stamp="Tue Oct 10 17:43:53 PDT 2006" transaction_id="KQ9AHhr0" valid="0" />
  <market_query application_type="DAM" delivery_date="2006-10-11" mode="NORMAL" participant_name="PQPQ" process="true" trading_date="2006-10-11" user_name="PQPQ01" valid="true">
    <sem_settlement_reallocation end_hr="1" end_int="1" start_hr="1" start_int="2" standing_flag="false" valid="false" version_no="1.0" credited_participant_name="ABC" reallocation_type="ENERGY_PAYMENT">
      <messages>
        <error>The start_int of 2 must be equal to the end_int of 1 in
          sem_settlement_reallocation query element</error>
        <error>The start_hour of 1 must be equal to the end_hour of 2 in
          sem_settlement_reallocation query element</error>
      </messages>
    </sem_settlement_reallocation>
  </market_query>
</bids_offers>
