<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<bids_offers username="PGEN01@PGEN" valid="true">
  <processing_statistics invalid="2" received="2" time_ms="78" time_stamp="Tue Oct 10 16:32:19 PDT 2006" transaction_id="KQ9AGWI0" valid="0" />
  <market_submit application_type="DAM" delivery_date="2006-11-06" mode="NORMAL" participant_name="PQPQ" process="false" trading_date="2006-11-06" user_name="PQPQ01" valid="false" standing_conversion="false">
    <messages>
      <error>Only one sem_settlement_reallocation element is allowed per
        submission</error>
    </messages>
    <sem_settlement_reallocation standing_flag="false" valid="false" version_no="1.0" credited_participant_name="ABC" reallocation_type="ENERGY_PAYMENT">
      <reallocation_detail end_hr="1" end_int="1" start_hr="1" start_int="1" agreement_name="TEXT_AGREEMENT" monetary_value="20134.32" />
    </sem_settlement_reallocation>
    <sem_settlement_reallocation standing_flag="false" valid="false" version_no="1.0" credited_participant_name="DEF" reallocation_type="ENERGY_PAYMENT">
      <reallocation_detail end_hr="1" end_int="1" start_hr="1" start_int="1" agreement_name="TEXT_AGREEMENT" monetary_value="20134.32" />
    </sem_settlement_reallocation>
  </market_submit>
</bids_offers>
